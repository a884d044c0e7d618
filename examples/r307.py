"""Take a print from an R307, AS608 or like module, and look it up in a gallery.

    pip install adafruit-circuitpython-fingerprint
    python r307.py /dev/ttyUSB0 people.db [ID]

With an ID, the finger is enrolled under it. This has NOT been tried on a device: the tests run it
against a simulated module. At 57,600 baud an image takes some 7 seconds to arrive.
"""

import sys
import time

import adafruit_fingerprint as adafruit
import serial

import ridgematch as rm

SIZE = 256, 288  # pixels of 4 bits; an R503 sends 192 x 192


def capture(module: adafruit.Adafruit_Fingerprint) -> rm.Template:
    """Wait for a finger. The module's own templates are of no use elsewhere, so take its image."""
    while (status := module.get_image()) == adafruit.NOFINGER:
        time.sleep(0.1)
    if status != adafruit.OK:
        raise RuntimeError(f"the module took no image (status {status})")
    return rm.extract_template(bytes(module.get_fpdata("image")), raw=SIZE)


def main(port: str, path: str, id: str | None = None) -> int:
    with serial.Serial(port, 57600, timeout=2) as line, rm.Gallery(path) as gallery:
        module = adafruit.Adafruit_Fingerprint(line)
        print("Lay a finger on the sensor.")
        template = capture(module)
        if id:
            done = gallery.enrol(id, template)
            print(f"Enrolled {id}." if done else "\n".join(done.warnings))
            return 0 if done else 1
        hits = gallery.identify(template)
        print(f"Hello, {hits[0].id}." if hits else "No match.")
        return 0 if hits else 1


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except (rm.RidgematchError, RuntimeError, serial.SerialException) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
