"""Time and memory to read synthetic AGS files of 5 to 50 MB. Both must grow in proportion to size."""

import sys
import time
import tracemalloc

from mudline.lab import Upload, read_oedometer

SIZES = (5, 15, 50)
LARGEST_RATIO = 2.0
KEY = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE")
BYTES_PER_SPECIMEN = 10_000  # denser in oedometer tests than a real site, where other groups are the bulk


def group(name, headings, rows):
    lines = [("GROUP", name), ("HEADING", *KEY, *headings), *(("DATA", *row) for row in rows)]
    return "".join(",".join(f'"{field}"' for field in line) + "\r\n" for line in lines) + "\r\n"


def site(megabytes):
    keys = [(f"BH{n // 10:04}", n % 10, n % 10, "U") for n in range(megabytes * 10**6 // BYTES_PER_SPECIMEN)]
    increments = [(*key, n + 1, 25 * 2**n, f"{1.9 - 0.15 * n:.2f}") for key in keys for n in range(8)]
    text = (
        group("CONG", ["CONG_IVR"], [(*key, 2.0) for key in keys])
        + group("CONS", ["CONS_INCN", "CONS_INCF", "CONS_INCE"], increments)
        + group("LLPL", ["LLPL_LL", "LLPL_PL"], [(*key, 60, 25) for key in keys])
        + group("SAMP", ["SAMP_DESC"], [(*key, "Soft grey CLAY. " * 10) for key in keys for _ in range(49)])
    )
    return Upload("site.ags", text.encode()), len(keys)


def measure(megabytes):
    """Seconds and peak bytes, each per byte of file."""
    file, specimens = site(megabytes)
    start = time.process_time()
    assert len(read_oedometer(file).tests) == specimens
    seconds = time.process_time() - start
    tracemalloc.start()
    read_oedometer(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    size = len(file.content)
    print(f"{size / 1e6:5.1f} MB {specimens:6} specimens {seconds:6.2f} s {peak / 1e6:6.0f} MB at the peak")
    return seconds / size, peak / size


if __name__ == "__main__":
    smallest, *_, largest = map(measure, SIZES)
    ratios = [large / small for small, large in zip(smallest, largest, strict=True)]
    print(f"Cost per MB, largest over smallest: time {ratios[0]:.2f}, memory {ratios[1]:.2f}")
    sys.exit(max(ratios) > LARGEST_RATIO)
