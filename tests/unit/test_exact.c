/* Networks whose conductivity is known exactly. */
#include <math.h>
#include <stdio.h>

#include "check.h"
#include "evaluate.h"
#include "packing.h"

static void assert_isotropic(const double tensor[6], int dim, double value) {
  const double expected[6] = {value, value, dim == 3 ? value : 0, 0, 0, 0};
  assert_tensor(tensor, expected, 1e-9);
}

static void crystals_from_one_cell_up(void **state) {
  (void)state;
  const double z[CRYSTALS] = {4, 6, 3, 6, 8, 12};
  const double K[CRYSTALS] = {1, sqrt(3), 1 / sqrt(3), 1, sqrt(3), 2 * sqrt(2)};
  static const int CELLS[][3] = {{1, 1, 1}, {2, 1, 1}, {2, 2, 2}, {1, 3, 2}, {5, 4, 3}};
  for (Crystal crystal = 0; crystal < CRYSTALS; crystal++) {
    for (size_t i = 0; i < sizeof CELLS / sizeof *CELLS; i++) {
      Packing packing = packing_crystal(crystal, CELLS[i][0], CELLS[i][1], CELLS[i][2]);
      const int dim = packing.frame.dim;
      const CondnetResult result = evaluate(&packing.frame, "");
      assert_near(result.z, z[crystal], 1e-12);
      assert_int_equal(2 * result.contacts, (int64_t)z[crystal] * packing.frame.count);
      assert_isotropic(result.K, dim, K[crystal]);
      assert_isotropic(result.Kaff, dim, K[crystal]);
      assert_isotropic(result.A, dim, z[crystal] / dim);
      assert_true(result.spans[0] && result.spans[1] && result.spans[2] == (dim == 3));
      assert_true(result.clusters == 1 && result.backbone == packing.frame.count);
      packing_free(&packing);
    }
  }
}

static void one_particle_in_a_tilted_cell_is_a_crystal(void **state) {
  (void)state;
  Packing triangular = packing_box(1, sqrt(0.75), 0);
  triangular.frame.cell[1][0] = 0.5;
  packing_add(&triangular, 0.3, 0.2, 0, 0.5);
  assert_isotropic(evaluate(&triangular.frame, "").K, 2, sqrt(3));
  packing_free(&triangular);

  Packing fcc = packing_box(1, sqrt(0.75), sqrt(2.0 / 3));
  fcc.frame.cell[1][0] = fcc.frame.cell[2][0] = 0.5;
  fcc.frame.cell[2][1] = sqrt(1.0 / 12);
  packing_add(&fcc, -7.3, 0.2, 11, 0.5);
  assert_isotropic(evaluate(&fcc.frame, "law constant 2").K, 3, sqrt(2));
  packing_free(&fcc);
}

/* One chain along each axis, all through one particle. */
static void chain_cells_obey_the_lattice_model(void **state) {
  (void)state;
  static const int CELLS[][3] = {{1, 1, 0}, {3, 3, 0}, {4, 7, 0}, {1, 1, 1}, {3, 3, 3}, {3, 5, 8}};
  for (size_t i = 0; i < sizeof CELLS / sizeof *CELLS; i++) {
    const int *n = CELLS[i];
    Packing packing = packing_box(n[0], n[1], n[2]);
    packing_add(&packing, 0, 0, 0, 0.5);
    for (int k = 0; k < 3; k++) {
      for (int j = 1; j < n[k]; j++) {
        packing_add(&packing, j * (k == 0), j * (k == 1), j * (k == 2), 0.5);
      }
    }
    const double volume = n[0] * n[1] * fmax(n[2], 1);
    const double expected[6] = {n[0] / volume, n[1] / volume, n[2] / volume, 0, 0, 0};
    const CondnetResult result = evaluate(&packing.frame, "");
    assert_tensor(result.K, expected, 1e-9);
    assert_tensor(result.Klat, expected, 1e-12);
    packing_free(&packing);
  }
}

static void square_block_under_the_linear_rule(void **state) {
  (void)state;
  for (int n = 2; n <= 12; n++) {
    Packing packing = packing_crystal(SQUARE, n, n, 1);
    packing_set_periodic(&packing, "");
    char keywords[100];
    snprintf(keywords, sizeof keywords, "boundary linear window x 0 %d window y 0 %d", n - 1,
             n - 1);
    const Outcome outcome = try_evaluate(&packing.frame, keywords);
    assert_isotropic(outcome.result.K, 2, n / (n - 1.0));
    assert_int_equal(outcome.warnings, 0);
    /* Under `cut` the branches that lie in a face count half. */
    assert_isotropic(evaluate(&packing.frame, keywords + sizeof "boundary linear").K, 2, 1);
    packing_free(&packing);
  }
}

static void plates_on_a_cubic_block(void **state) {
  (void)state;
  Packing packing = packing_crystal(SIMPLE_CUBIC, 3, 4, 10);
  packing_set_periodic(&packing, "");
  const CondnetResult result =
      evaluate(&packing.frame, "boundary plates z window z 1.5 7.5 section 24");
  assert_near(result.plate_conductance, 12.0 / 6, 1e-9);
  assert_near(result.K[2], 12.0 / 24, 1e-9);
  assert_near(result.scalar, result.K[2], 0);
  assert_true(isnan(result.K[0]) && isnan(result.K[1]) && isnan(result.K[4]));
  packing_free(&packing);
}

enum { NX = 7, NY = 5, SITES = NX * NY };

static int site(int x, int y) { return (x + NX) % NX + NX * ((y + NY) % NY); }

/* Bond 2 s runs from site s along x, and bond 2 s + 1 along y. */
static CondnetResult square_lattice_with(const double conductance[2 * SITES]) {
  Packing packing = packing_crystal(SQUARE, NX, NY, 1);
  int64_t ids[SITES][4];
  for (int s = 0; s < SITES; s++) {
    ids[s][0] = ids[s][2] = s + 1;
    ids[s][1] = site(s % NX + 1, s / NX) + 1;
    ids[s][3] = site(s % NX, s / NX + 1) + 1;
  }
  packing.frame.has_pairs = 1;
  packing.frame.pair_count = 2 * (int64_t)SITES;
  packing.frame.pair_ids = (const int64_t *)ids;
  packing.frame.pair_conductance = conductance;
  const CondnetResult result = evaluate(&packing.frame, "tol 1e-11");
  packing_free(&packing);
  return result;
}

static void the_dual_lattice_has_k_over_its_determinant(void **state) {
  (void)state;
  for (uint64_t trial = 0; trial < 5; trial++) {
    uint64_t seed = trial;
    double bonds[SITES][2];
    double dual[SITES][2];
    for (int i = 0; i < 2 * SITES; i++) {
      bonds[i / 2][i % 2] = pow(10, 4 * random_uniform(&seed) - 2 + i % 2);
    }
    for (int s = 0; s < SITES; s++) {
      dual[s][0] = 1 / bonds[site(s % NX + 1, s / NX)][1];
      dual[s][1] = 1 / bonds[site(s % NX, s / NX + 1)][0];
    }
    CondnetResult result = square_lattice_with((const double *)bonds);
    const double determinant = result.K[0] * result.K[1] - result.K[3] * result.K[3];
    for (int k = 0; k < 6; k++) {
      result.K[k] /= determinant;
    }
    assert_tensor(square_lattice_with((const double *)dual).K, result.K, 1e-9);
  }
}

/* The share of random packings and axes along which a cluster wraps. */
static double wrapping_share(int dim, double z) {
  enum { PACKINGS = 80 };
  int wrapping = 0;
  for (uint64_t seed = 0; seed < PACKINGS; seed++) {
    Packing packing = packing_random(dim, 1000, z, 1000 * seed);
    const CondnetResult result = evaluate(&packing.frame, "");
    for (int k = 0; k < dim; k++) {
      wrapping += result.spans[k];
      assert_true(result.spans[k] ? result.K[k] > 0 : result.K[k] == 0);
    }
    packing_free(&packing);
  }
  return (double)wrapping / (PACKINGS * dim);
}

/* At the threshold that share does not depend on the size: it is 0.521 in 2D and 0.258 in 3D.
 * So it must pass that value within 3% of the known z. */
static void overlapping_particles_percolate_where_they_should(void **state) {
  (void)state;
  assert_true(wrapping_share(2, 0.97 * 4.512) < 0.521);
  assert_true(wrapping_share(2, 1.03 * 4.512) > 0.521);
  assert_true(wrapping_share(3, 0.97 * 2.735) < 0.258);
  assert_true(wrapping_share(3, 1.03 * 2.735) > 0.258);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(crystals_from_one_cell_up),
      cmocka_unit_test(one_particle_in_a_tilted_cell_is_a_crystal),
      cmocka_unit_test(chain_cells_obey_the_lattice_model),
      cmocka_unit_test(square_block_under_the_linear_rule),
      cmocka_unit_test(plates_on_a_cubic_block),
      cmocka_unit_test(the_dual_lattice_has_k_over_its_determinant),
      cmocka_unit_test(overlapping_particles_percolate_where_they_should),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
