"""Reads the errors of the example `grpc`, at the address that is given."""

import json
import string
import sys
from collections.abc import Callable
from typing import TypeVar

import grpc
from google.protobuf.message import Message
from google.protobuf.wrappers_pb2 import StringValue
from google.rpc import error_details_pb2 as details
from google.rpc.status_pb2 import Status
from grpc_status import rpc_status

VIETNAMESE = (("accept-language", "vi"), ("x-request-id", "r-7"))
OPTIONS = (("grpc.enable_http_proxy", 0), ("grpc.default_authority", "localhost"))
# With no pushback, the channel would try again at once.
RETRY_POLICY = {
    "maxAttempts": 2,
    "initialBackoff": "0.001s",
    "maxBackoff": "0.001s",
    "backoffMultiplier": 1,
    "retryableStatusCodes": ["UNAVAILABLE"],
}

T = TypeVar("T", bound=Message)


def failure(channel: grpc.Channel, method: str, text: str) -> Status:
    """Calls a method as a stream, which on the wire a unary call is too."""
    call: Callable[..., grpc._CallIterator[StringValue]] = channel.unary_stream(
        f"/shop.Orders/{method}", StringValue.SerializeToString, StringValue.FromString
    )
    answers = call(StringValue(value=text), metadata=VIETNAMESE, timeout=20)
    try:
        list(answers)
    except grpc.RpcError:
        # This raises if the code or the message differs from that in the details.
        status: Status | None = rpc_status.from_call(answers)
        assert status is not None, answers
        trailers = answers.trailing_metadata()
        assert sum(len(key) + len(value) for key, value in trailers) < 4096
        return status
    raise AssertionError(f"{method} succeeded")


def detail(status: Status, empty: T) -> T:
    assert any(packed.Unpack(empty) for packed in status.details), status
    return empty


def check_usual(channel: grpc.Channel) -> None:
    missing = failure(channel, "Get", "42")
    assert (missing.code, missing.message) == (5, "Order 42 does not exist.")
    info = detail(missing, details.ErrorInfo())
    assert (info.reason, info.domain) == ("ORDER_MISSING", "shop.example")
    assert dict(info.metadata) == {"orderId": "42"}
    assert detail(missing, details.RequestInfo()).request_id == "r-7"
    translated = detail(missing, details.LocalizedMessage())
    assert (translated.locale, translated.message) == ("vi", "Không có đơn hàng 42.")

    assert failure(channel, "Place", "2,1").code == 6
    invalid = detail(failure(channel, "Place", "2,x"), details.BadRequest())
    assert [it.field for it in invalid.field_violations] == ["lines[1].qty"]
    assert detail(failure(channel, "Get", "3"), details.RetryInfo()).retry_delay.seconds == 30

    for method, ids in (("Get", "2"), ("Watch", "1,2"), ("Get", "4"), ("Watch", "1,4")):
        private = failure(channel, method, ids)
        assert (private.code, private.message) == (13, "An unexpected error occurred.")
        assert b"corrupt" not in private.SerializeToString()


def check_largest(channel: grpc.Channel) -> None:
    for count in (*range(40, 130), 20_000):
        invalid = failure(channel, "Place", ",".join("x" * count))
        kept = len(detail(invalid, details.BadRequest()).field_violations)
        omitted = detail(invalid, details.ErrorInfo()).metadata.get("omittedFieldViolations", "0")
        assert invalid.code == 3 and kept >= 40 and kept + int(omitted) == count

    # HPACK makes some marks longer than they are.
    for mark in string.punctuation:
        for length in (400, 800, 10_000):
            assert failure(channel, "Get", mark * length).code == 5

    for method, before in (("Get", ""), ("Watch", "1,")):
        missing = failure(channel, method, before + "ế %41\n+" * 10_000)
        assert missing.code == 5 and missing.message.startswith("Order ế %41\n+")
        assert int(detail(missing, details.ErrorInfo()).metadata["omittedMessageBytes"]) > 0


def check_wait(channel: grpc.Channel) -> None:
    """A channel that waits the 30 seconds runs out of time before its second attempt."""
    call: Callable[..., StringValue] = channel.unary_unary(
        "/shop.Orders/Get", StringValue.SerializeToString, StringValue.FromString
    )
    try:
        call(StringValue(value="3"), timeout=2)
    except grpc.RpcError as error:
        assert error.code() == grpc.StatusCode.DEADLINE_EXCEEDED, error
    else:
        raise AssertionError("Get succeeded")


def main() -> None:
    with grpc.insecure_channel(sys.argv[1], OPTIONS) as channel:
        check_usual(channel)
        check_largest(channel)
    retries = json.dumps({"methodConfig": [{"name": [{}], "retryPolicy": RETRY_POLICY}]})
    options = (*OPTIONS, ("grpc.service_config", retries))
    with grpc.insecure_channel(sys.argv[1], options) as channel:
        check_wait(channel)
    print("Python read every error.")


if __name__ == "__main__":
    main()
