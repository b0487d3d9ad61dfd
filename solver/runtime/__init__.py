"""What all the solver runs on: arrays, kernels, threads, the time budget and errors."""
