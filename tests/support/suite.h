#ifndef GYRE_TESTS_SUITE_H
#define GYRE_TESTS_SUITE_H

#include <check.h>

/* Each test program defines this, and adds its tests and fixtures to the case. */
void add_tests(TCase *tests);

#endif
