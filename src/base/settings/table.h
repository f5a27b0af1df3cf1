/* The one table of settings. The reader, the reference page and the sample flip9.ini all come from it. */
#pragma once

#include "base/settings/settings.h"

enum setting_type {
    SETTING_SWITCH,  /* bool */
    SETTING_CHOICE,  /* An enum. */
    SETTING_WHOLE,   /* uint32_t */
    SETTING_PCI_ID,  /* uint32_t, written in hexadecimal. */
    SETTING_DECIMAL, /* double */
    SETTING_OFFSET,  /* double, from -high to high. */
    SETTING_TEXT,    /* char[SETTINGS_MAX_TEXT] */
    SETTING_PATH,    /* The same. */
};

/* A name for a value. A list of them ends with a NULL name. */
struct setting_word {
    const char *name;
    uint32_t value;
};

struct setting {
    const char *name;
    size_t offset; /* In struct settings. */
    enum setting_type type;
    const struct setting_word *words; /* What a choice may be, or a number besides. May be NULL. */
    uint32_t low, high;               /* A number's range. Zero, for "not set", is always allowed. */
    const char *group;                /* Set on the first row under each heading. */
    const char *description;
};

/* Ends with a NULL name. */
extern const struct setting setting_table[];

extern const struct settings settings_defaults;
