// What a front end writes against the shop's types. It only has to compile.
import type { paths as Envelopes } from "./envelope.js";
import type { paths as Problems } from "./problem.js";

type Bodies<Response> = Response extends { content: infer Content } ? Content[keyof Content] : never;
type Failure<Operation extends { responses: object }> = Extract<
  Bodies<Operation["responses"][keyof Operation["responses"]]>,
  { errorCode: string }
>;

export function explainProblem(failure: Failure<Problems["/orders/{id}"]["delete"]>): string {
  switch (failure.errorCode) {
    case "ORDER_MISSING":
      return `No order ${failure.orderId.toFixed()}.`;
    case "VALIDATION_ERROR":
      return Object.keys(failure.errors ?? {}).join(", ");
    case "ORDER_SHIPPED":
    case "SIGNED_OUT":
    case "STAFF_ONLY":
    case "BAD_REQUEST":
    case "INTERNAL_SERVER_ERROR":
      return failure.detail;
    default:
      return failure satisfies never;
  }
}

export function explainEnvelope(failure: Failure<Envelopes["/orders/{id}"]["get"]>): string {
  switch (failure.errorCode) {
    case "ORDER_MISSING":
      return `No order ${failure.details.orderId.toFixed()}.`;
    case "VALIDATION_ERROR":
    case "BAD_REQUEST":
    case "INTERNAL_SERVER_ERROR":
      return failure.message;
    default:
      return failure satisfies never;
  }
}

export function mistakes(failure: Failure<Problems["/orders/{id}"]["get"]>): boolean[] {
  return [
    // @ts-expect-error: the code is misspelt.
    failure.errorCode === "ORDER_MISING",
    // @ts-expect-error: only another operation sends this one.
    failure.errorCode === "ORDER_SHIPPED",
    // @ts-expect-error: not every code has this extension.
    failure.orderId === 1,
  ];
}
