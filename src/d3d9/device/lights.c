/* Lights. The application numbers them freely; the first eight that it enables get the renderer's slots. */
#include "d3d9/device/field.h"

#include <stdlib.h>

enum {
    ALL_SLOTS = (1 << MAX_ACTIVE_LIGHTS) - 1,
};

static const D3DLIGHT9 default_light = {.Type = D3DLIGHT_DIRECTIONAL, .Diffuse = {1, 1, 1, 0}, .Direction = {0, 0, 1}};

/* Where the light is, or would go. */
static uint32_t position_of(const struct lights *lights, uint32_t index)
{
    uint32_t low = 0, high = lights->count;

    if (index < lights->count && lights->items[index].index == index)
        return index;
    while (low < high) {
        uint32_t middle = low + (high - low) / 2;

        if (lights->items[middle].index < index)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const struct light *lights_find(const struct lights *lights, uint32_t index)
{
    uint32_t at = position_of(lights, index);

    return at < lights->count && lights->items[at].index == index ? &lights->items[at] : NULL;
}

static struct light *find_or_create(struct lights *lights, uint32_t index)
{
    uint32_t at = position_of(lights, index);

    if (at < lights->count && lights->items[at].index == index)
        return &lights->items[at];
    if (lights->count == lights->capacity) {
        uint32_t capacity = MAX(lights->capacity * 2, MAX_ACTIVE_LIGHTS);
        struct light *items = realloc(lights->items, capacity * sizeof(*items));

        if (!items)
            return NULL;
        lights->items = items;
        lights->capacity = capacity;
    }
    memmove(&lights->items[at + 1], &lights->items[at], (lights->count++ - at) * sizeof(*lights->items));
    lights->items[at] = (struct light){.index = index, .slot = LIGHT_NO_SLOT, .parameters = default_light};
    return &lights->items[at];
}

static void send_light(struct device *device, const struct light *light)
{
    device->state.values.lights[light->slot] = light->parameters;
    render_set_light(device->render, light->slot, &light->parameters);
}

static void take_slot(struct device *device, struct light *light)
{
    uint32_t *mask = &device->state.values.light_mask;

    if (*mask == ALL_SLOTS) {
        log_trace("light %u stays dark while %u others are enabled", light->index, MAX_ACTIVE_LIGHTS);
        device->state.lights.waiting++;
        return;
    }
    light->slot = __builtin_ctz(~*mask);
    *mask |= 1u << light->slot;
    send_light(device, light);
}

static void give_up_slot(struct device *device, struct light *light)
{
    struct lights *lights = &device->state.lights;

    if (light->slot == LIGHT_NO_SLOT) {
        lights->waiting--;
        return;
    }
    device->state.values.light_mask &= ~(1u << light->slot);
    render_set_light(device->render, light->slot, NULL);
    light->slot = LIGHT_NO_SLOT;
    for (uint32_t i = 0; lights->waiting && i < lights->count; i++) {
        if (lights->items[i].enabled && lights->items[i].slot == LIGHT_NO_SLOT) {
            lights->waiting--;
            take_slot(device, &lights->items[i]);
            break;
        }
    }
}

bool lights_set(struct device *device, uint32_t index, const D3DLIGHT9 *parameters)
{
    struct light *light = find_or_create(&device->state.lights, index);

    if (!light)
        return false;
    if (field_store(&light->parameters, parameters, sizeof(*parameters)) && light->slot != LIGHT_NO_SLOT)
        send_light(device, light);
    return true;
}

bool lights_enable(struct device *device, uint32_t index, bool enable)
{
    struct light *light = find_or_create(&device->state.lights, index);

    if (!light)
        return false;
    if (light->enabled == enable)
        return true;
    light->enabled = enable;
    if (enable)
        take_slot(device, light);
    else
        give_up_slot(device, light);
    return true;
}

void lights_clear(struct device *device)
{
    FOR_EACH_BIT (slot, device->state.values.light_mask)
        render_set_light(device->render, slot, NULL);
    device->state.values.light_mask = 0;
    free(device->state.lights.items);
    device->state.lights = (struct lights){0};
}
