"""The released import path of a Channel, which acfcorr.importing.channel defines."""

from ..importing.channel import Channel, choose_channels

__all__ = ["Channel", "choose_channels"]
