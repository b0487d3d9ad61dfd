"""GRASP, simulated annealing and the hyper-heuristics: one loop with interchangeable parts."""
