"""Bumble devices and controllers, set up alike for the wrench and the PC."""

import logging

from bumble import hci
from bumble.controller import Controller
from bumble.device import Device
from bumble.host import Host
from bumble.keys import KeyStore
from bumble.link import LocalLink
from bumble.transport.common import AsyncPipeSink

# Bumble warns of every packet that outlives its connection, which here is routine.
logging.getLogger("bumble").addHandler(logging.NullHandler())


def new_controller(link: LocalLink) -> Controller:
    controller = Controller("radio", link=link)
    controller.le_features &= ~hci.LeFeatureMask.LE_EXTENDED_ADVERTISING
    controller.le_acl_data_packet_length = 251
    return controller


async def power_on(host: Host, address: str, keys: KeyStore) -> Device:
    device = Device(address=hci.Address(address), host=host)
    device.keystore = keys
    await device.power_on()
    return device


async def new_device(link: LocalLink, address: str, keys: KeyStore) -> tuple[Device, Controller]:
    controller = new_controller(link)
    return await power_on(Host(controller, AsyncPipeSink(controller)), address, keys), controller
