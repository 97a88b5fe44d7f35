/* A generator runs out of memory at each allocation in turn. The linker sends malloc and free
 * here, and the requests to the arena, which serves many from one malloc. */
#include <stdbool.h>
#include <stdlib.h>

#include "base/arena.h"
#include "check.h"
#include "condnet.h"

static long successes_left = -1;
static long live;
static bool refused;

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void __real_free(void *block);
void *__real_cn_arena_take(Arena *arena, Lifetime lifetime, size_t bytes);

static bool granted(void) {
  if (successes_left == 0) {
    refused = true;
    return false;
  }
  successes_left--;
  return true;
}

void *__wrap_cn_arena_take(Arena *arena, Lifetime lifetime, size_t bytes) {
  return granted() ? __real_cn_arena_take(arena, lifetime, bytes) : NULL;
}

void *__wrap_malloc(size_t size) {
  if (!granted()) {
    return NULL;
  }
  live++;
  return __real_malloc(size);
}

/* A compiler may make one of a malloc whose block is then cleared. */
void *__wrap_calloc(size_t count, size_t size) {
  if (!granted()) {
    return NULL;
  }
  live++;
  return __real_calloc(count, size);
}

void __wrap_free(void *block) {
  live -= block != NULL;
  __real_free(block);
}

static CondnetStatus generate(const char *algorithm, long successes) {
  static const char *const words[] = {"n", "200", "dim", "3"};
  static const char *const loose[] = {"n", "4", "porosity", "0.6", "aspect", "0.8"};
  const char *const *chosen = algorithm[0] == 'r' ? loose : words;
  CondnetGenerator *generator = NULL;
  const CondnetFrame *frame = NULL;
  CondnetError error;
  int used = 0;
  successes_left = successes;
  refused = false;
  CondnetStatus status = condnet_generator_create(&generator, algorithm, &error);
  if (status == CONDNET_OK) {
    assert_int_equal(condnet_generator_parse(generator, 2, chosen, &used, NULL), CONDNET_OK);
    assert_int_equal(condnet_generator_parse(generator, 2, chosen + 2, &used, NULL), CONDNET_OK);
    if (chosen == loose) {
      assert_int_equal(condnet_generator_parse(generator, 2, loose + 4, &used, NULL), CONDNET_OK);
    }
    status = condnet_generator_run(generator, &frame, &error);
  }
  assert_true((status == CONDNET_OK) == !refused);
  successes_left = -1;
  if (status != CONDNET_OK) {
    assert_int_equal(status, CONDNET_ERROR_MEMORY);
    assert_contains(error.message, "memory");
    assert_true(!generator || condnet_generator_run(generator, &frame, NULL) == CONDNET_OK);
  }
  condnet_generator_destroy(generator);
  assert_int_equal(live, 0);
  return status;
}

static void a_failed_allocation_is_an_error_and_no_leak(void **state) {
  (void)state;
  static const char *const algorithms[] = {"dense", "aggregate", "random"};
  for (int a = 0; a < 3; a++) {
    long successes = 0;
    while (generate(algorithms[a], successes) != CONDNET_OK) {
      successes++;
    }
    assert_true(successes > 8);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {cmocka_unit_test(a_failed_allocation_is_an_error_and_no_leak)};
  return cmocka_run_group_tests(tests, NULL, NULL);
}
