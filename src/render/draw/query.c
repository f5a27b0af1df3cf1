#include "render/draw/query.h"

static void add_step(struct draw_context *draw, struct draw_query *query, enum query_step_kind kind, uint32_t number)
{
    batch_queries_add_step(draw->device, draw->batches->queries, (struct query_step){&query->gpu, kind, number});
}

void queries_resume(struct draw_context *draw)
{
    struct vk_batches *batches = draw->batches;

    if (batches->is_counting || list_is_empty(&draw->open_queries) || !vk_batch_begin_counting(batches))
        return;
    LIST_FOR_EACH (node, &draw->open_queries)
        add_step(draw, CONTAINER_OF(node, struct draw_query, open_link), QUERY_ADD_SAMPLES,
                 batches->queries->occlusion.used - 1);
}

void query_begin(struct draw_context *draw, struct draw_query *query)
{
    vk_batch_end_counting(draw->batches);
    if (list_is_empty(&query->open_link))
        list_append(&draw->open_queries, &query->open_link);
    else
        add_step(draw, query, QUERY_RESTART, 0);
}

void query_end(struct draw_context *draw, struct draw_query *query, uint32_t number)
{
    if (query->type == QUERY_TIMESTAMP) {
        vk_batch_write_timestamp(draw->batches, &query->gpu);
    } else if (!list_is_empty(&query->open_link)) {
        vk_batch_end_counting(draw->batches);
        list_remove(&query->open_link);
    }
    add_step(draw, query, QUERY_PUBLISH, number);
}
