#include "cli/output/plot.h"

#include "cli/output/escape.h"

#include <math.h>

/* Atoms and moves are gathered into this many places around the ring, so that the file stays small. */
enum { PLACES = 360, MOST_ARROWS = 120, CURVE_POINTS = 101 };

static const double CENTRE_X = 250, CENTRE_Y = 280, INNER = 95, OUTER = 150, BAR = 55;
static const double CHART_LEFT = 570, CHART_RIGHT = 930, CHART_TOP = 110, CHART_BOTTOM = 440;
static const char *const COLOURS[] = {"#1f6fd0", "#e0701a"};

/* In pixels. The bars share one total width, but each stays visible and clear of its neighbours. */
static const double ALL_BARS_WIDTH = 200, THINNEST_BAR = 1.2, THICKEST_BAR = 9;

/* In pixels. An arrow of no mass is still visible, and the heaviest is this much thicker. */
static const double THINNEST_ARROW = 0.4, ARROW_GROWTH = 4;

/* Clockwise from the top, as on a compass or a clock. */
static void write_point(FILE *out, const char *command, double turns, double radius) {
    fprintf(out, "%s%.1f %.1f", command, CENTRE_X + radius * sin(2 * M_PI * turns),
            CENTRE_Y - radius * cos(2 * M_PI * turns));
}

static double turns_of(const Solved *solved, int side, size_t atom) {
    return fmod(atom_position(solved, side, atom), solved->cost.period) / solved->cost.period;
}

static void draw_histograms(FILE *out, const Solved *solved) {
    double masses[2][PLACES] = {{0}};
    double largest = 0;
    for (const GyreMove *move = solved->moves; move < solved->moves + solved->move_count; move++) {
        for (int side = 0; side < 2; side++) {
            double *mass =
                &masses[side][(lround(turns_of(solved, side, side == 0 ? move->from : move->to) * PLACES) +
                               PLACES) %
                              PLACES];
            *mass += move->mass;
            largest = fmax(largest, *mass);
        }
    }
    for (int side = 0; side < 2; side++) {
        double radius = side == 0 ? OUTER : INNER;
        fprintf(
            out,
            "<circle cx=\"%g\" cy=\"%g\" r=\"%g\" fill=\"none\" stroke=\"%s\"/>\n<path stroke=\"%s\" "
            "stroke-width=\"%.1f\" d=\"",
            CENTRE_X, CENTRE_Y, radius, COLOURS[side], COLOURS[side],
            fmin(fmax(ALL_BARS_WIDTH / (double)solved->histograms[side]->count, THINNEST_BAR), THICKEST_BAR));
        for (int place = 0; place < PLACES; place++) {
            if (masses[side][place] > 0) {
                write_point(out, "M", (double)place / PLACES, radius);
                write_point(out, "L", (double)place / PLACES,
                            radius + (side == 0 ? BAR : -BAR) * masses[side][place] / largest);
            }
        }
        fprintf(out, "\"/>\n<text x=\"30\" y=\"%d\" fill=\"%s\">%s: ", 30 + 20 * side, COLOURS[side],
                side == 0 ? "from" : "to");
        write_markup(out, solved->names[side]);
        fputs("</text>\n", out);
    }
    for (int quarter = 0; quarter < 4; quarter++) {
        write_point(out, "<text text-anchor=\"middle\" dy=\"4\" fill=\"#666\" transform=\"translate(",
                    quarter / 4.0, OUTER + BAR + 18);
        fprintf(out, ")\">%g</text>\n", solved->cost.period * quarter / 4);
    }
}

static void draw_arrow(FILE *out, double start, double displacement, double mass, double largest) {
    fprintf(out, "<path fill=\"none\" stroke=\"#333\" stroke-opacity=\"0.55\" stroke-width=\"%.2f\" d=\"",
            THINNEST_ARROW + ARROW_GROWTH * mass / largest);
    for (int step = 0; step <= 16; step++) {
        write_point(out, step == 0 ? "M" : "L", start + displacement * step / 16,
                    OUTER + (INNER - OUTER) * step / 16);
    }
    fputs("\"/>\n", out);
}

/* With many moves, one arrow stands for each equal share of the mass. */
static void draw_moves(FILE *out, const Solved *solved) {
    double largest = 0;
    for (size_t i = 0; i < solved->move_count; i++) {
        largest = fmax(largest, solved->moves[i].mass);
    }
    bool is_sampled = solved->move_count > MOST_ARROWS;
    double gathered = 0;
    for (const GyreMove *move = solved->moves; move < solved->moves + solved->move_count; move++) {
        gathered += move->mass;
        if (!is_sampled || gathered >= 1.0 / MOST_ARROWS) {
            draw_arrow(out, turns_of(solved, 0, move->from), move->displacement / solved->cost.period,
                       gathered, is_sampled ? fmax(largest + 1.0 / MOST_ARROWS, 8.0 / MOST_ARROWS) : largest);
            gathered = 0;
        }
    }
}

static void draw_curve(FILE *out, const Solved *solved, const double *shifts, const GyreCurvePoint *points) {
    double top = fmax(points[0].cost, points[CURVE_POINTS - 1].cost);
    double scale = top > 0 ? (CHART_BOTTOM - CHART_TOP) / top : 0;
    double middle = (CHART_LEFT + CHART_RIGHT) / 2;
    fprintf(out,
            "<path fill=\"none\" stroke=\"#666\" d=\"M%g %gV%gH%g\"/>\n<path fill=\"none\" stroke=\"#333\" "
            "stroke-width=\"2\" d=\"",
            CHART_LEFT, CHART_TOP, CHART_BOTTOM, CHART_RIGHT);
    for (int i = 0; i < CURVE_POINTS; i++) {
        fprintf(out, "%s%.1f %.1f", i == 0 ? "M" : "L",
                CHART_LEFT + (CHART_RIGHT - CHART_LEFT) * i / (CURVE_POINTS - 1),
                CHART_BOTTOM - scale * points[i].cost);
    }
    fprintf(out, "\"/>\n<circle cx=\"%g\" cy=\"%.1f\" r=\"5\" fill=\"#0a8a4a\"/>\n", middle,
            CHART_BOTTOM - scale * solved->result.cost);
    fprintf(out, "<g text-anchor=\"middle\"><text x=\"%g\" y=\"50\">cost of each shift, at power %g</text>\n",
            middle, solved->cost.power);
    fprintf(out, "<text x=\"%g\" y=\"72\" fill=\"#0a8a4a\">least cost %.6g at shift %.4g</text>\n", middle,
            solved->result.cost, solved->result.shift);
    for (int i = 0; i <= 2; i++) {
        fprintf(out, "<text x=\"%g\" y=\"%g\" fill=\"#666\">%.3g</text>\n",
                CHART_LEFT + (middle - CHART_LEFT) * i, CHART_BOTTOM + 20,
                shifts[i * (CURVE_POINTS - 1) / 2]);
    }
    fprintf(out,
            "<text x=\"%g\" y=\"%g\" fill=\"#666\">shift: the share of the mass that crosses 0</text></g>\n",
            middle, CHART_BOTTOM + 44);
    fprintf(out,
            "<g text-anchor=\"end\" fill=\"#666\"><text x=\"%g\" y=\"%g\">%.3g</text><text x=\"%g\" "
            "y=\"%g\">0</text></g>\n",
            CHART_LEFT - 6, CHART_TOP + 5, top, CHART_LEFT - 6, CHART_BOTTOM);
}

GyreStatus plot_write(FILE *out, const Solved *solved, GyreError *error) {
    double shifts[CURVE_POINTS];
    GyreCurvePoint points[CURVE_POINTS];
    for (int i = 0; i < CURVE_POINTS; i++) {
        shifts[i] = solved->result.shift + (double)i / (CURVE_POINTS - 1) - 0.5;
    }
    GyreStatus status = gyre_transport_curve(solved->histograms[0], solved->histograms[1], &solved->cost,
                                             shifts, CURVE_POINTS, points, error);
    if (status == GYRE_OK) {
        fputs(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"960\" height=\"520\" viewBox=\"0 0 960 520\" "
            "font-family=\"sans-serif\" font-size=\"14\">\n<title>Optimal transport on the circle</title>\n"
            "<rect width=\"960\" height=\"520\" fill=\"#fff\"/>\n",
            out);
        draw_moves(out, solved);
        draw_histograms(out, solved);
        draw_curve(out, solved, shifts, points);
        fputs("</svg>\n", out);
    }
    return status;
}
