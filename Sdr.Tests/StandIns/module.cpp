// A SoapySDR module for the receivers whose own modules Debian lacks. $SDR_STAND_IN_DRIVER chooses which it offers.
// "plain" is one that sdr has no code for, and the others differ from it as their real drivers do. Each has one synthetic FM
// station, with a 1 kHz tone at 100.3 MHz, and appends its settings to the file "calls". It streams only the format that its
// argument "format" names, whatever SoapySDR's default says of its native one, and never waits for samples.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <map>
#include <stdexcept>

using namespace SoapySDR;
using Names = std::vector<std::string>;
using Clock = std::chrono::steady_clock;

class Plain : public Device
{
protected:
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
    Plain(const Kwargs &arguments) : format(arguments.count("format") ? arguments.at("format") : "CF32") {}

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

// The overall gain is left to SoapySDR, which fills the stages in order from their minima.
class AirspyHf : public Plain
{
    std::map<std::string, double> gains{{"LNA", 0}, {"RF", -24}};

public:
    using Plain::Plain;
    std::string getDriverKey() const override { return "AirspyHF"; }
    std::vector<double> listSampleRates(int, size_t) const override { return {768e3}; }
    std::vector<double> listBandwidths(int, size_t) const override { return {}; }
    bool hasGainMode(int, size_t) const override { return true; }
    Names listGains(int, size_t) const override { return {"LNA", "RF"}; }
    Range getGainRange(int, size_t, const std::string &name) const override
    {
        return name == "LNA" ? Range(0, 6, 6) : Range(-48, 0, 6);
    }
    void setGain(int, size_t, const std::string &name, double db) override { gains[name] = note(name, 6 * round(db / 6)); }
    double getGain(int, size_t, const std::string &name) const override { return gains.at(name); }
};

// Both stages are reductions, and the AGC blocks writes to the one that it drives.
class Sdrplay : public Plain
{
    std::map<std::string, double> gains{{"IFGR", 50}, {"RFGR", 4}};
    bool automatic = true;

public:
    using Plain::Plain;
    std::string getDriverKey() const override { return "SDRplay"; }
    RangeList getSampleRateRange(int, size_t) const override { return {{500e3, 500e3}, {1e6, 1e6}, {2e6, 10.66e6}}; }
    std::vector<double> listBandwidths(int, size_t) const override { return {200e3, 300e3, 600e3, 1536e3, 5e6, 6e6, 7e6, 8e6}; }
    Names listAntennas(int, size_t) const override { return {"Antenna A", "Antenna B", "Hi-Z"}; }
    void setAntenna(int, size_t, const std::string &name) override { note(name, 1); }
    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t, bool on) override { automatic = note("agc", on); }
    Names listGains(int, size_t) const override { return {"IFGR", "RFGR"}; }
    Range getGainRange(int, size_t, const std::string &name) const override
    {
        return name == "IFGR" ? Range(20, 59) : Range(0, 9);
    }
    double getGain(int, size_t, const std::string &name) const override { return gains.at(name); }

    void setGain(int, size_t, const std::string &name, double value) override
    {
        if (name == "RFGR" || !automatic) gains[name] = note(name, (int)value);
    }
};

// The file "uri" holds its USB address, which changes when it is replugged.
static std::string pluto_uri()
{
    std::string uri;
    std::ifstream("uri") >> uri;
    return uri;
}

class Pluto : public Plain
{
    std::string uri;

public:
    Pluto(const Kwargs &arguments) : Plain(arguments), uri(arguments.at("uri"))
    {
        if (uri != pluto_uri()) throw std::runtime_error("no device context found");
    }

    std::string getDriverKey() const override { return "PlutoSDR"; }

    int readStream(Stream *stream, void *const *buffers, size_t count, int &flags, long long &time, long timeout) override
    {
        return uri == pluto_uri() ? Plain::readStream(stream, buffers, count, flags, time, timeout) : SOAPY_SDR_TIMEOUT;
    }
};

template <class Model> static Device *make(const Kwargs &arguments) { return new Model(arguments); }

static KwargsList find_one(const Kwargs &) { return {{{"label", "Plain receiver"}}}; }

static KwargsList find_rsp_duo(const Kwargs &wanted)
{
    KwargsList found;
    for (std::string mode : {"ST", "DT", "MA", "MA8"})
        if (!wanted.count("mode") || wanted.at("mode") == mode)
            found.push_back({{"label", "RSPduo"}, {"serial", "1809"}, {"mode", mode}});
    return found;
}

// Its first answer stands for the life of the process.
static KwargsList find_pluto(const Kwargs &)
{
    static KwargsList found{{{"label", "PlutoSDR"}, {"uri", pluto_uri()}}};
    return found;
}

static const std::string driver = getenv("SDR_STAND_IN_DRIVER");

static Registry registry(
    driver, driver == "sdrplay" ? find_rsp_duo : driver == "plutosdr" ? find_pluto : find_one,
    driver == "sdrplay" ? make<Sdrplay> : driver == "plutosdr" ? make<Pluto>
        : driver == "airspyhf" ? make<AirspyHf> : make<Plain>,
    SOAPY_SDR_ABI_VERSION);
