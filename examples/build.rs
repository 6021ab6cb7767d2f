//! Generates the gRPC service `shop.Orders` with no `.proto` file, so that no protoc is needed.

use tonic_build::manual::{Builder, Method, MethodBuilder, Service};

/// To prost, a `String` is a `google.protobuf.StringValue`.
fn method(name: &str) -> MethodBuilder {
    let method = Method::builder().name(name.to_lowercase()).route_name(name);
    method.input_type("String").output_type("String").codec_path("tonic_prost::ProstCodec")
}

fn main() {
    let service = Service::builder().package("shop").name("Orders");
    let service = service.method(method("Get").build()).method(method("Place").build());
    Builder::new().compile(&[service.method(method("Watch").server_streaming().build()).build()]);
}
