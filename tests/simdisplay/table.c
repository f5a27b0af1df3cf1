/* A small map from Vulkan handles to numbers. It grows as needed, and is searched from end to end. */
#include "sim.h"

#include <stdlib.h>

static struct sim_table_row *find_row(const struct sim_table *table, uint64_t key)
{
    for (size_t i = 0; i < table->count; i++) {
        if (table->rows[i].key == key)
            return &table->rows[i];
    }
    return NULL;
}

uint64_t sim_table_get(const struct sim_table *table, uint64_t key)
{
    const struct sim_table_row *row = find_row(table, key);

    return row ? row->value : 0;
}

uint64_t sim_table_take(struct sim_table *table, uint64_t key)
{
    struct sim_table_row *row = find_row(table, key);
    uint64_t value = row ? row->value : 0;

    if (row)
        *row = table->rows[--table->count];
    return value;
}

void sim_table_put(struct sim_table *table, uint64_t key, uint64_t value)
{
    sim_table_take(table, key);
    if (!value)
        return;
    if (table->count == table->capacity) {
        struct sim_table_row *larger = sim_allocate((2 * table->capacity + 16) * sizeof(*larger));

        if (table->rows)
            memcpy(larger, table->rows, table->count * sizeof(*larger));
        free(table->rows);
        table->rows = larger;
        table->capacity = 2 * table->capacity + 16;
    }
    table->rows[table->count++] = (struct sim_table_row){key, value};
}

void sim_table_clear(struct sim_table *table)
{
    free(table->rows);
    *table = (struct sim_table){0};
}
