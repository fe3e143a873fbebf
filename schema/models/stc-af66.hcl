# The STC-AF66 is an STC-AF56 with a wider picture for its markers.
model "stc-af66" {
  extends = "stc-af56"
  title   = "Sentech STC-AF66"

  locals {
    picture_width = 820
  }
}
