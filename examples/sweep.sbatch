#!/bin/bash
#SBATCH --ntasks=32
#SBATCH --time=02:00:00
#SBATCH --signal=TERM@120

# One rank to a core. If the time runs out, submit it again: finished points are skipped, and the
# others go on from their checkpoints.
srun --mpi=pmix fsirom sweep rubber_band_resolved_linear --out band_sweep --resume \
  --vary fom.mu=0.005,0.01,0.02,0.04,0.08,0.16,0.32,0.64 --vary fom.semi_axis_x=0.2,0.22,0.24,0.26
