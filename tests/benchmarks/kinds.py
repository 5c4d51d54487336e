"""Three kinds of plant with weights, read arcs and pools of several tokens, for `drawn.py`.

Each is a function of a `Plant` of the drawn plants' generator, which has a random source, and adds the fault.
"""
from typing import Any


def batch(plant: Any, size: int) -> None:
    """Reactors draw two measures from a tank that a feed tops up. They share pumps, and heat while there is steam."""
    tanks = max(1, size // 3)
    for tank in range(tanks):
        plant.place(f"space{tank}", 4)
        plant.place(f"pumps{tank}", 2)
        plant.place(f"steam{tank}")
        plant.step(f"feed{tank}", plant.span(1, 2), f"space{tank}", f"level{tank}", seen=0.4)
        plant.step(f"purge{tank}", plant.span(12, 16), f"steam{tank}", f"cold{tank}", seen=0.7)
        plant.step(f"reheat{tank}", (1, 2), f"cold{tank}", f"steam{tank}", seen=0.3)
    for i in range(size):
        tank, pumps = i % tanks, f"pumps{(i + plant.rng.randrange(2)) % tanks}"
        plant.place(f"empty{i}")
        plant.step(f"open{i}", (0, 1), f"empty{i} level{tank}*2 {pumps}", f"filling{i} space{tank}*2", seen=0.5)
        plant.step(f"fill{i}", plant.span(1, 3), f"filling{i}", f"full{i} {pumps}", seen=0.4, can_fail=True)
        plant.step(f"heat{i}", (0, 1), f"full{i} steam{tank}?1", f"reacting{i}", seen=0.3)
        plant.step(f"drain{i}", plant.span(2, 6), f"reacting{i}", f"empty{i}", seen=0.8, can_fail=True)


def fleet(plant: Any, size: int) -> None:
    """Stations fill crates. Each zone's vehicles fetch them in pairs while its gate is open, and then charge."""
    zones = max(1, size // 4)
    for zone in range(zones):
        plant.place(f"vehicles{zone}", plant.rng.randint(2, 3))
        plant.place(f"open{zone}")
        plant.step(f"shut{zone}", plant.span(8, 12), f"open{zone}", f"closed{zone}", seen=1)
        plant.step(f"lift{zone}", (2, 3), f"closed{zone}", f"open{zone}", seen=0.5)
        plant.step(f"charge{zone}", plant.span(1, 2), f"flat{zone}", f"vehicles{zone}", seen=0.3)
    for i in range(size):
        zone = min(i // 4, zones - 1)
        plant.place(f"packing{i}")
        plant.place(f"room{i}", 3)
        plant.place(f"dock{i}")
        plant.step(f"pack{i}", plant.span(2, 5), f"packing{i}", f"packed{i}", seen=0.4, can_fail=True)
        plant.step(f"stack{i}", (0, 1), f"packed{i} room{i}", f"packing{i} crates{i}", seen=0.2)
        plant.step(f"fetch{i}", (0, 1), f"crates{i}*2 dock{i} vehicles{zone} open{zone}?1", f"away{i} room{i}*2", seen=0.6)
        plant.step(f"deliver{i}", plant.span(2, 4), f"away{i}", f"dock{i} flat{zone}", f"deliver{zone}", seen=0.9, can_fail=True)


def links(plant: Any, size: int) -> None:
    """A chain of routers with credits. Acknowledgements go back in pairs, while the link is not being tested."""
    plant.place("source")
    plant.step("offer", plant.span(5, 8), "source", "source queue0", seen=1)
    plant.step("drop", (0, 0), "queue0*3", "queue0*2", seen=1)
    for i in range(size):
        last = i + 1 == size
        plant.place(f"idle{i}")
        plant.place(f"credits{i}", plant.rng.randint(2, 3))
        plant.place(f"up{i}")
        plant.step(f"pick{i}", (0, 1), f"queue{i} idle{i} credits{i}", f"sending{i}" + (f" owed{i - 1}" if i else ""), seen=0.3)
        plant.step(f"send{i}", plant.span(1, 2), f"sending{i}", f"idle{i} " + (f"owed{i}" if last else f"queue{i + 1}"),
                   seen=1 if last else 0.4, can_fail=True)
        plant.step(f"ack{i}", (0, 2), f"owed{i}*2 up{i}?1", f"credits{i}*2", seen=0.3)
        if plant.rng.random() < 0.3:
            plant.step(f"test{i}", (10, None), f"up{i}", f"down{i}", seen=1)
            plant.step(f"pass{i}", (1, 2), f"down{i}", f"up{i}")


KINDS = {kind.__name__: kind for kind in (batch, fleet, links)}
