# The DXC-990P is the PAL form of the DXC-990, with other window and shutter limits.
model "dxc-990p" {
  extends = "dxc-990"
  title   = "Sony DXC-990P (PAL)"

  locals {
    x     = [13, 133]
    y     = [13, 173]
    lines = [0, 312]
  }
}
