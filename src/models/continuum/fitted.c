#include "models/continuum/fitted.h"

const FittedConstants cn_fitted_constants = {
    .discs = {{0, 0.43}, {1, 0.46}, 6.4, {1.1, 0}, 0.24, 0.15, 1.1},
    .spheres = {{0.74, 2.25}, {0, 0}, 41, {32, 79}, 3.2, 0.18, 1.4},
    .throats = {0.2, 2}};
