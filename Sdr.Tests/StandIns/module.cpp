// A SoapySDR module for a receiver that sdr has no code for. It has one synthetic FM station, with a 1 kHz tone at 100.3 MHz,
// and appends its settings to the file "calls". It streams only the format that its argument "format" names, whatever
// SoapySDR's default says of its native one, and like some real drivers it never waits for samples.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <stdexcept>

using namespace SoapySDR;
using Names = std::vector<std::string>;
using Clock = std::chrono::steady_clock;

class Plain : public Device
{
    static constexpr size_t BLOCK = 20000;
    std::string format;
    double rate = 0, center = 0, gain = 5;
    size_t sent = 0;
    Clock::time_point start;

    static double note(const std::string &name, double value)
    {
        FILE *calls = fopen("calls", "a");
        fprintf(calls, "%s %.0f\n", name.c_str(), value);
        fclose(calls);
        return value;
    }

public:
    Plain(const Kwargs &arguments) : format(arguments.at("format")) {}

    std::vector<double> listSampleRates(int, size_t) const override { return {500e3, 1e6, 10e6}; }
    void setSampleRate(int, size_t, double hz) override { rate = note("rate", hz); }
    double getSampleRate(int, size_t) const override { return rate; }
    std::vector<double> listBandwidths(int, size_t) const override { return {300e3, 1536e3, 8e6}; }
    void setBandwidth(int, size_t, double hz) override { note("bandwidth", hz); }
    Names listFrequencies(int, size_t) const override { return {"RF"}; }
    RangeList getFrequencyRange(int, size_t, const std::string &) const override { return {{1e3, 31e6}, {60e6, 260e6}}; }
    void setFrequency(int, size_t, const std::string &, double hz, const Kwargs &) override { center = note("frequency", hz); }
    double getFrequency(int, size_t, const std::string &) const override { return center; }
    Names listGains(int, size_t) const override { return {"IF"}; }
    Range getGainRange(int, size_t, const std::string &) const override { return {0, 45, 5}; }
    void setGain(int, size_t, const std::string &name, double db) override { gain = note(name, db); }
    double getGain(int, size_t, const std::string &) const override { return gain; }

    Names getStreamFormats(int, size_t) const override { return {format}; }
    size_t getStreamMTU(Stream *) const override { return BLOCK; }

    Stream *setupStream(int, const std::string &asked, const std::vector<size_t> &, const Kwargs &) override
    {
        if (asked != format) throw std::runtime_error("no such format");
        start = Clock::now();
        return (Stream *)this;
    }

    int readStream(Stream *, void *const *buffers, size_t count, int &, long long &, long) override
    {
        if (sent + count > std::chrono::duration<double>(Clock::now() - start).count() * rate) return SOAPY_SDR_TIMEOUT;
        for (size_t k = 0; k < 2 * count; k++) {
            double turns = 2 * M_PI * (sent + k / 2) / rate;
            double value = 0.5 * cos(turns * (100.3e6 - center) + 50 * sin(turns * 1000) - k % 2 * M_PI / 2);
            if (format == "CF32") ((float *)buffers[0])[k] = value;
            else ((uint8_t *)buffers[0])[k] = lround(127.5 + 127.5 * value);
        }
        sent += count;
        return count;
    }
};

static Registry registry(
    "plain", [](const Kwargs &) { return KwargsList{{{"label", "Plain receiver"}}}; },
    [](const Kwargs &arguments) -> Device * { return new Plain(arguments); }, SOAPY_SDR_ABI_VERSION);
