# Written by a language model.

OrderMissing = Đơn hàng { $id } không tồn tại.
OrderEmpty = Hãy đặt ít nhất một sản phẩm.
OrderUnknownProduct = Chúng tôi không bán { $sku }.
OrderShipped = Đơn hàng này đã được gửi đi.
SignedOut = Hãy đăng nhập trước.
StaffOnly = Chỉ nhân viên mới được thực hiện thao tác này.
