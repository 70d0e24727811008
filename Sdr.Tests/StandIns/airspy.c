/* A stand-in for libairspy.so.0: an R2 that gives 16-bit I/Q. As in its firmware, every gain starts at 0. */
#define RADIO "airspy"
#include "air.h"

#define API(name) int airspy_##name
#define TRANSFER_SAMPLES 65536

struct transfer { void *device, *context, *samples; int sample_count; uint64_t dropped_samples; int sample_type; };

typedef struct {
    struct air air;
    pthread_t thread;
    atomic_int receiving;
    int (*callback)(struct transfer *);
    void *context;
    int16_t words[2 * TRANSFER_SAMPLES];
} device;

void airspy_lib_version(uint32_t version[3]) { memcpy(version, (uint32_t[]){1, 0, 10}, 3 * sizeof *version); }

API(list_devices)(uint64_t *serials, int room)
{
    if (room > 0) serials[0] = 0x1234;
    return !is_set("unplugged");
}

API(open)(device **opened)
{
    *opened = calloc(1, sizeof **opened);
    return note("open");
}

API(open_sn)(device **opened, uint64_t serial) { return airspy_open(opened); }

/* With no room it gives the count instead. */
API(get_samplerates)(device *d, uint32_t *rates, uint32_t room)
{
    if (room) memcpy(rates, (uint32_t[]){10000000, 2500000}, 2 * sizeof *rates);
    else *rates = 2;
    return 0;
}

API(set_samplerate)(device *d, uint32_t hz) { d->air.rate_hz = hz; return note("rate %u", hz); }
API(set_freq)(device *d, uint32_t hz) { tune(&d->air, hz, 0); return note("frequency %u", hz); }
API(set_sample_type)(device *d, int type) { return note("sample_type %d", type); }
API(set_packing)(device *d, uint8_t on) { return note("packing %d", on); }
API(set_rf_bias)(device *d, uint8_t on) { return note("bias_tee %d", on); }
API(set_lna_agc)(device *d, uint8_t on) { return note("lna_agc %d", on); }
API(set_mixer_agc)(device *d, uint8_t on) { return note("mixer_agc %d", on); }
API(set_lna_gain)(device *d, uint8_t step) { return note("lna %d", step); }
API(set_mixer_gain)(device *d, uint8_t step) { return note("mixer %d", step); }
API(set_vga_gain)(device *d, uint8_t step) { return note("vga %d", step); }
API(is_streaming)(device *d) { return d->receiving; }

static void widen(uint8_t *bytes, uint32_t length, void *context)
{
    device *d = context;
    for (uint32_t k = 0; k < length; k++) d->words[k] = 256 * (int8_t)bytes[k];
    d->callback(&(struct transfer){d, d->context, d->words, length / 2, 0, 2});
}

static void *receive(void *d)
{
    stream(&((device *)d)->air, 2 * TRANSFER_SAMPLES, 0, widen, d);
    return NULL;
}

API(start_rx)(device *d, int (*callback)(struct transfer *), void *context)
{
    d->callback = callback;
    d->context = context;
    d->air.stop = 0;
    d->receiving = !pthread_create(&d->thread, NULL, receive, d);
    return note("start");
}

API(stop_rx)(device *d)
{
    d->air.stop = 1;
    if (atomic_exchange(&d->receiving, 0)) pthread_join(d->thread, NULL);
    return 0;
}

API(close)(device *d) { airspy_stop_rx(d); free(d); return note("close"); }
