"""Writes a small file of each binary format into the current folder."""
import io
import struct
import tarfile
import zipfile

import numpy as np
import scipy.io
import scipy.sparse as sp

A = np.array([[1.5, 0, -2, 0], [0, 3, 0, 0.25]])
np.save("dense", np.asfortranarray(A * 1j))
for form in "csr", "coo", "dia", "bsr":
    packed = io.BytesIO()
    sp.save_npz(packed, sp.csr_matrix(A).asformat(form), compressed=False)
    with open(form + ".npz", "wb") as file:
        file.write(packed.getvalue())
    # A zip's checksums would stop nearly every mutation; a tar has none over its members.
    with zipfile.ZipFile(packed) as members, tarfile.open(form + ".tar", "w", format=tarfile.USTAR_FORMAT) as tar:
        for name in members.namelist():
            entry = tarfile.TarInfo(name)
            entry.size = members.getinfo(name).file_size
            tar.addfile(entry, members.open(name))
np.savez("coords", format="coo", shape=A.shape, data=A[A != 0], coords=A.nonzero())
np.savez_compressed("packed", A=np.eye(24))
with tarfile.open("tables.tar", "w", format=tarfile.USTAR_FORMAT) as tar:
    for name, text in ("A.csv", b"1,1,4\n2,2,5\n"), ("b.txt", b"7\n-8\n"):
        entry = tarfile.TarInfo(name)
        entry.size = len(text)
        tar.addfile(entry, io.BytesIO(text))
workspace = {"Problem": {"A": sp.csc_matrix(A * 1j), "b": A[:, :1]}, "L": A > 0}
scipy.io.savemat("plain.mat", workspace)
scipy.io.savemat("compressed.mat", workspace, do_compression=True)
nested = io.BytesIO()
scipy.io.savemat(nested, {"S": {"text": "ab", "cell": np.array([A, "c"], dtype=object), "A": A}})
with open("octave.mat", "wb") as file:
    file.write(b"MATLAB 5.0 MAT-file, written by Octave".ljust(116) + nested.getvalue()[116:])
with open("petsc", "wb") as file:
    file.write(struct.pack(">8i2d2i2d", 1211216, 2, 2, 2, 1, 1, 0, 1, 1.5, 3, 1211214, 2, 7, -8))
