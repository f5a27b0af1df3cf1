#include "swapchain/pacing/flights.h"

#include "base/clock.h"

/* A frame that is handed over this soon after a flip is still in line for the next refresh. */
#define BACK_TO_BACK_NS (2 * NS_PER_MS)

enum {
    MISSES_TO_RAISE_LATENCY = 4,
    MAX_LATENCY = 2,
};

static bool is_repeat(const struct flight *flight)
{
    return flight->flip.flags & FLIP_REPEAT;
}

static struct flip_record record_of(const struct flights *flights, const struct flight *flight)
{
    const struct flip *flip = &flight->flip;
    bool has_deadline = flip->target_ns || (flip->interval && flights->landed.refresh);

    if (flight->state == FLIGHT_LOST)
        return (struct flip_record){.fate = FATE_CANCELLED};
    return (struct flip_record){
        .fate = is_repeat(flight) ? FATE_REPEATED : FATE_SHOWN,
        .late = has_deadline && flight->refresh > flip_earliest_refresh(flip, flights->landed, flights->clock),
        .refresh = flight->refresh,
        .shown_ns =
            flight->state == FLIGHT_SHOWN ? flight->shown_ns : display_clock_time_of(flights->clock, flight->refresh),
    };
}

static void land_first(struct flights *flights)
{
    struct flight *flight = flights_at(flights, 0);

    if (flight->flip.id) {
        flip_retire(&flight->flip, record_of(flights, flight), flights->log, flights->clock);
        flights->landed = (struct flip_slot){flight->refresh, flight->flip.duration_ns};
    }
    flights->first = (flights->first + 1) % FLIGHTS_SIZE;
    flights->count--;
}

static void abandon_first(struct flights *flights)
{
    struct flight *flight = flights_at(flights, 0);

    if (flight->state != FLIGHT_SHOWN)
        flight->state = FLIGHT_LOST;
    land_first(flights);
}

struct flight *flights_add(struct flights *flights, const struct flight *flight)
{
    struct flight *added;

    if (flights->count == FLIGHTS_SIZE)
        abandon_first(flights);
    added = flights_at(flights, flights->count++);
    *added = *flight;
    return added;
}

struct flip_slot flights_last_flip(struct flights *flights)
{
    for (uint32_t i = flights->count; i-- > 0;) {
        const struct flight *flight = flights_at(flights, i);

        if (flight->flip.id)
            return (struct flip_slot){flight->refresh, flight->flip.duration_ns};
    }
    return flights->landed;
}

int64_t flights_free_refresh(struct flights *flights)
{
    int64_t taken = MAX(flights->landed.refresh, flights->sighted_refresh);

    if (flights->count)
        taken = MAX(taken, flights_at(flights, flights->count - 1)->refresh);
    return taken + 1;
}

struct flight *flights_first_unreported(struct flights *flights)
{
    for (uint32_t i = 0; i < flights->count; i++) {
        if (flights_at(flights, i)->state == FLIGHT_UNREPORTED)
            return flights_at(flights, i);
    }
    return NULL;
}

static uint32_t index_of(struct flights *flights, uint64_t serial)
{
    uint32_t index = 0;

    while (index < flights->count && flights_at(flights, index)->serial != serial)
        index++;
    return index;
}

/* FIFO shows one present at each refresh, so a late one delays those behind it. */
static void delay_from(struct flights *flights, uint32_t index, int64_t refresh)
{
    for (; index < flights->count; index++) {
        struct flight *flight = flights_at(flights, index);
        int64_t reachable = display_clock_refresh_at(flights->clock, flight->handed_ns) + 1 + flights->latency;

        refresh += flight->serial ? 1 : MAX(flight->flip.interval, 1);
        refresh = MAX(refresh, flight->serial && !flight->is_held ? reachable : flight->planned);
        flight->refresh = refresh;
    }
}

/* Frames that are complete and on time, and still keep missing their refresh, have a longer way than we thought. */
static void learn_latency(struct flights *flights, const struct flight *flight, int64_t refresh)
{
    const struct display_clock *clock = flights->clock;
    /* Beyond the half period by which every frame goes ahead. */
    int64_t on_the_way =
        refresh - display_clock_refresh_at(clock, flight->handed_ns + display_clock_period_ns(clock) / 2);
    int64_t spare_ns = display_clock_time_of(clock, flight->planned - flights->latency) - flight->handed_ns;
    bool was_blocked = refresh == flights->sighted_refresh + 1;

    flights->latency = CLAMP(on_the_way, 0, flights->latency);
    if (refresh <= flight->planned) {
        flights->misses = flight->was_fed ? flights->misses : 0;
    } else if (flight->was_rendered && !was_blocked && spare_ns >= display_clock_period_ns(clock) / 4 &&
               ++flights->misses == MISSES_TO_RAISE_LATENCY) {
        flights->misses = 0;
        flights->latency = MIN(flights->latency + 1, MAX_LATENCY);
        /* Or the display has slowed down by a whole factor. */
        display_clock_doubt(flights->clock);
    }
}

/* `index` is past the end for a present that has landed already. */
static void sight(struct flights *flights, uint32_t index, const struct flip_report *report)
{
    struct display_clock *clock = flights->clock;
    struct flight *flight = index < flights->count ? flights_at(flights, index) : NULL;
    bool had_phase = clock->has_phase;
    struct sighting sighting = {.time_ns = report->time_ns, .exact = report->kind == REPORT_EXACT};
    int64_t refresh;

    if (flight) {
        sighting.expected = flight->refresh;
        sighting.back_to_back = flight->was_rendered && report->serial == flights->sighted_serial + 1 &&
                                flight->handed_ns <= clock->last.time_ns + BACK_TO_BACK_NS;
    }
    refresh = display_clock_observe(clock, &sighting);
    if (flight) {
        if (had_phase && !clock->variable)
            learn_latency(flights, flight, refresh);
        flight->state = FLIGHT_SHOWN;
        flight->refresh = refresh;
        flight->shown_ns =
            sighting.exact ? report->time_ns : MIN(report->time_ns, display_clock_time_of(clock, refresh));
        delay_from(flights, index + 1, refresh);
    }
    flights->sighted_serial = report->serial;
    flights->sighted_refresh = refresh;
}

void flights_report(struct flights *flights, const struct flip_report *report)
{
    uint32_t index = index_of(flights, report->serial);

    for (uint32_t i = 0; i < flights->count; i++) {
        struct flight *flight = flights_at(flights, i);

        if (flight->state == FLIGHT_UNREPORTED && flight->serial <= report->serial)
            flight->state =
                flight->serial == report->serial && report->kind != REPORT_LOST ? FLIGHT_ESTIMATED : FLIGHT_LOST;
    }
    if (report->kind != REPORT_EXACT && report->kind != REPORT_WAKE_UP)
        return;
    sight(flights, index, report);

    /* Whatever was expected of the flights before this one, they are over. */
    for (uint32_t i = 0; index < flights->count && i < index; i++) {
        struct flight *flight = flights_at(flights, i);

        if (flight->state != FLIGHT_SHOWN)
            flight->refresh = MIN(flight->refresh, flights->sighted_refresh - 1);
    }
}

void flights_note_pressure(struct flights *flights, uint64_t serial, uint64_t last_serial, int64_t now_ns)
{
    uint32_t index = index_of(flights, serial);

    if (serial <= flights->sighted_serial)
        return;
    sight(flights, index, &(struct flip_report){serial, REPORT_WAKE_UP, now_ns});
    if (index < flights->count)
        return;

    /* The driver holds more than the flights tell. */
    for (uint32_t i = 0; i < flights->count; i++) {
        struct flight *flight = flights_at(flights, i);

        if (flight->serial > serial)
            flight->refresh = MAX(flight->refresh, flights->sighted_refresh + (int64_t)(flight->serial - serial));
    }
    flights->sighted_refresh += (int64_t)(last_serial - serial);
}

int64_t flights_land(struct flights *flights, int64_t now_ns)
{
    while (flights->count) {
        const struct flight *flight = flights_at(flights, 0);
        int64_t due_ns =
            flight->state == FLIGHT_SHOWN ? flight->shown_ns : display_clock_time_of(flights->clock, flight->refresh);

        if (flight->state == FLIGHT_UNREPORTED)
            break;
        if (due_ns > now_ns)
            return due_ns;
        land_first(flights);
    }
    return NEVER_NS;
}

void flights_clear(struct flights *flights)
{
    while (flights->count)
        abandon_first(flights);
    flights->landed = (struct flip_slot){0};
    flights->sighted_refresh = flights->latency = flights->misses = 0;
}
