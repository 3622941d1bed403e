#!/usr/bin/env python3
"""Turns a file of little-endian half floats into the definition of network_weights().

usage: embed_weights.py WEIGHTS SOURCE
"""

import struct
import sys
from pathlib import Path

values = [f"{value:.8e}F" for value, in struct.iter_unpack("<e", Path(sys.argv[1]).read_bytes())]
rows = ",\n".join(values)
Path(sys.argv[2]).write_text(f"""#include "core/estimate/fused/learnt/network_weights.h"

alignas(64) static const float kWeights[] = {{{rows}}};

std::span<const float> dv::learnt::network_weights() {{ return kWeights; }}
""")
