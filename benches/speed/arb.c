/* Arb's acb_calc_integrate on the catalogue of integrals.rs, each derivative worked out by hand.
 *
 * `arb NAME DECIMALS` finds the least precision that gives the width, and prints the best time at
 * it in the format of job.rs.
 */
#include <acb_calc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Sets f to the integrand at x. With `analytic`, f must be infinite where that is not analytic. */
#define FORMULA(name) \
    static void name(acb_t f, acb_t spare, const acb_t x, const acb_t outer, int analytic, slong p)
typedef void (*formula)(acb_t, acb_t, const acb_t, const acb_t, int, slong);

typedef struct {
    formula integrand;
    slong end;
    acb_srcptr outer;
    /* For a half-line: where to stop, so that the tail is below 2^-bits. */
    double (*cut_off)(slong bits);
} integral;

static slong tolerance_bits;

static int evaluate(acb_ptr f, const acb_t x, void *data, slong order, slong p) {
    const integral *problem = data;
    acb_t spare;
    acb_init(spare);
    problem->integrand(f, spare, x, problem->outer, order > 0, p);
    acb_clear(spare);
    return 0;
}

static void solve(acb_t sum, integral problem, slong p) {
    acb_ptr limits = _acb_vec_init(2);
    mag_t width;
    mag_init(width);
    mag_set_ui_2exp_si(width, 1, -tolerance_bits);
    acb_set_d(limits + 1, problem.cut_off ? ceil(problem.cut_off(tolerance_bits)) : problem.end);
    acb_calc_integrate(sum, evaluate, &problem, limits, limits + 1, tolerance_bits, width, NULL, p);
    mag_clear(width);
    _acb_vec_clear(limits, 2);
}

/* x - 0.3 */
static void shifted(acb_t f, const acb_t x, slong p) {
    acb_set_si(f, -3);
    acb_div_ui(f, f, 10, p);
    acb_add(f, f, x, p);
}

FORMULA(hinge) {
    shifted(f, x, p);
    acb_real_max(f, f, spare, analytic, p);
    acb_mul_si(f, f, -2, p);
}

FORMULA(misfit) {
    acb_neg(f, x);
    acb_exp(f, f, p);
    acb_sub(f, f, x, p);
    acb_real_sgn(f, f, analytic, p);
    if (!acb_is_finite(f)) return;
    acb_cos(spare, x, p);
    acb_mul(f, f, spare, p);
}

FORMULA(length) {
    acb_atan(spare, x, p);
    acb_sqr(f, spare, p);
    acb_add_ui(f, f, 1, p);
    acb_rsqrt_analytic(f, f, analytic, p);
    acb_mul(f, f, spare, p);
    acb_sqr(spare, x, p);
    acb_mul(f, f, spare, p);
}

FORMULA(entropy) {
    acb_sin(f, x, p);
    acb_add_ui(f, f, 2, p);
    acb_log_analytic(f, f, analytic, p);
    acb_exp(spare, x, p);
    acb_mul(f, f, spare, p);
    acb_add(f, f, spare, p);
}

FORMULA(fourier) {
    acb_mul_ui(f, x, 14, p);
    acb_sin_pi(f, f, p);
    acb_exp(spare, x, p);
    acb_mul(f, f, spare, p);
}

FORMULA(kernel_row) {
    acb_mul(f, x, outer, p);
    acb_cos(f, f, p);
    acb_add(spare, x, outer, p);
    acb_mul(f, f, spare, p);
}

/* Where only a bound is asked for, the range of the inner integrand is enough. */
FORMULA(kernel) {
    integral row = {kernel_row, 1, x};
    if (mag_get_d(arb_radref(acb_realref(x))) < 1e-6) {
        solve(f, row, p);
    } else {
        arb_unit_interval(acb_realref(spare));
        evaluate(f, spare, &row, analytic, p);
    }
}

FORMULA(quartic) {
    acb_pow_ui(f, x, 4, p);
    acb_add_ui(f, f, 1, p);
    acb_inv(f, f, p);
}

FORMULA(root) {
    acb_real_sqrtpos(f, x, analytic, p);
    if (!acb_is_finite(f)) return;
    acb_cos(spare, x, p);
    acb_mul(f, f, spare, p);
}

FORMULA(chirp) {
    acb_sqr(f, x, p);
    acb_sin(f, f, p);
}

FORMULA(peak) {
    shifted(f, x, p);
    acb_sqr(f, f, p);
    acb_one(spare);
    acb_div_ui(spare, spare, 1000000, p);
    acb_add(f, f, spare, p);
    acb_cos(spare, x, p);
    acb_div(f, spare, f, p);
}

FORMULA(kinks) {
    acb_mul_ui(f, x, 10, p);
    acb_sin(f, f, p);
    acb_real_abs(f, f, analytic, p);
    if (!acb_is_finite(f)) return;
    acb_exp(spare, x, p);
    acb_mul(f, f, spare, p);
}

FORMULA(bell) {
    acb_sqr(f, x, p);
    acb_neg(f, f);
    acb_exp(f, f, p);
    acb_add_ui(spare, x, 1, p);
    acb_log_analytic(spare, spare, analytic, p);
    acb_mul(f, f, spare, p);
}

FORMULA(gaussian) {
    acb_sqr(f, x, p);
    acb_neg(f, f);
    acb_exp(f, f, p);
    acb_cos(spare, x, p);
    acb_mul(f, f, spare, p);
}

FORMULA(laplace) {
    acb_neg(f, x);
    acb_exp(f, f, p);
    acb_add_ui(spare, x, 1, p);
    acb_div(f, f, spare, p);
}

FORMULA(fermi) {
    acb_exp(f, x, p);
    acb_add_ui(f, f, 1, p);
    acb_div(f, x, f, p);
}

static double bell_tail(slong bits) { return sqrt(bits * log(2)); }
static double exponential_tail(slong bits) { return bits * log(2); }
static double linear_exponential_tail(slong bits) { return bits * log(2) + log(bits); }
static double quartic_tail(slong bits) { return exp2(bits / 3.0); }

static const struct {
    const char *name;
    integral problem;
} catalogue[] = {
    {"hinge", {hinge, 1}},     {"misfit", {misfit, 1}},   {"length", {length, 1}},
    {"entropy", {entropy, 1}}, {"fourier", {fourier, 1}}, {"kernel", {kernel, 1}},
    {"quartic", {quartic, 1}}, {"root", {root, 1}},       {"chirp", {chirp, 20}},
    {"peak", {peak, 1}},       {"kinks", {kinks, 1}},     {"bell", {bell, 10}},
    {"gaussian", {gaussian, .cut_off = bell_tail}},
    {"laplace", {laplace, .cut_off = exponential_tail}},
    {"fermi", {fermi, .cut_off = linear_exponential_tail}},
    {"algebraic", {quartic, .cut_off = quartic_tail}},
};

static double timed(acb_t sum, integral problem) {
    struct timespec start, end;
    timespec_get(&start, TIME_UTC);
    solve(sum, problem, tolerance_bits + 10);
    timespec_get(&end, TIME_UTC);
    return (end.tv_sec - start.tv_sec) + (end.tv_nsec - start.tv_nsec) / 1e9;
}

static int report(integral problem, int decimals) {
    acb_t sum;
    acb_init(sum);
    slong bits = ceil(decimals * log2(10));
    for (tolerance_bits = bits; tolerance_bits < bits + 64; tolerance_bits++) {
        double best = timed(sum, problem);
        if (mag_cmp_2exp_si(arb_radref(acb_realref(sum)), -bits - 1) > 0) continue;
        for (double spent = 0; spent < 0.1;) {
            double time = timed(sum, problem);
            best = fmin(best, time);
            spent += time;
        }
        printf("NaN %g NaN\n", best);
        return EXIT_SUCCESS;
    }
    fputs("Arb did not reach the width\n", stderr);
    return EXIT_FAILURE;
}

int main(int count, char **arguments) {
    for (size_t k = 0; count == 3 && k < sizeof catalogue / sizeof catalogue[0]; k++) {
        if (strcmp(arguments[1], catalogue[k].name) == 0) {
            return report(catalogue[k].problem, atoi(arguments[2]));
        }
    }
    fputs("expected the name of an integral and a number of decimals\n", stderr);
    return EXIT_FAILURE;
}
