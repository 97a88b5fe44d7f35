/* Finds the particles of different clusters that touch after each step.
 *
 * An odometer adds up a bound on how far any two near particles have moved against each other.
 * A pair with the gap g cannot touch until it has run on by g, and is not looked at until then.
 * Only pairs with a gap below the skin are listed, so all are searched for again once the
 * odometer has run that far. */
#ifndef CN_GENERATORS_COLLISIONS_H
#define CN_GENERATORS_COLLISIONS_H

#include "generators/clusters.h"
#include "generators/grid.h"

typedef struct Collisions {
  Arena *arena;
  int dim;
  double skin, odometer;
  BinGrid grid;
  Vector *position;
  struct BinnedParticle *spot;
  struct NearPair *pair;
  uint8_t *due; /* the odometer's tick at which each pair may touch: bytes are quick to scan */
  int64_t pairs, capacity;
} Collisions;

/* Uses the packing's positions as its workspace. False if there is no memory. */
bool cn_collisions_create(Collisions *collisions, Arena *arena, Packing *packing);

/* Joins all clusters that touch, after a step in which no two particles within 1 + skin moved by
 * more than `travel` against each other. False if there is no memory. */
bool cn_collisions_resolve(Collisions *collisions, Clusters *clusters, double travel);

#endif
