using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Sdr.Dsp;
using static Sdr.Hardware.Radios.Soapy.SoapyApi;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>
/// The first receive channel of an open SoapySDR device. What the driver refuses throws <see cref="SdrException"/>.
/// </summary>
internal sealed unsafe class SoapyDevice() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    /// <summary>The driver that does the work, also when it is behind SoapyRemote.</summary>
    public string Driver => SoapyText.Take(SoapySDRDevice_getDriverKey(this));

    public string Hardware => SoapyText.Take(SoapySDRDevice_getHardwareKey(this));

    public double SampleRateHz => SoapySDRDevice_getSampleRate(this, Receive, 0);

    public FrequencyRange[] SampleRates =>
        TakeRanges(SoapySDRDevice_getSampleRateRange(this, Receive, 0, out nuint count), count);

    public FrequencyRange[] Frequencies => TakeRanges(SoapySDRDevice_getFrequencyRange(this, Receive, 0, out nuint count), count);

    public FrequencyRange[] Bandwidths => TakeRanges(SoapySDRDevice_getBandwidthRange(this, Receive, 0, out nuint count), count);

    public string[] Formats => SoapyText.Take(SoapySDRDevice_getStreamFormats(this, Receive, 0, out nuint count), count);

    public string[] GainNames => SoapyText.Take(SoapySDRDevice_listGains(this, Receive, 0, out nuint count), count);

    public SoapyRange OverallGainRange => SoapySDRDevice_getGainRange(this, Receive, 0);

    public string[] Antennas => SoapyText.Take(SoapySDRDevice_listAntennas(this, Receive, 0, out nuint count), count);

    /// <summary>The call also answers yes when it fails.</summary>
    public bool HasAutomaticGain => SoapySDRDevice_hasGainMode(this, Receive, 0) != 0 && SoapyText.LastError.Length == 0;

    public (string Name, double FullScale) NativeFormat =>
        (SoapyText.Take(SoapySDRDevice_getNativeStreamFormat(this, Receive, 0, out double fullScale)), fullScale);

    public static Dictionary<string, string>[] Find(IReadOnlyDictionary<string, string> query)
    {
        using SoapyPairs arguments = SoapyPairs.From(query);
        SoapyPairs* found = SoapySDRDevice_enumerate(&arguments, out nuint count);
        Dictionary<string, string>[] radios =
            [.. new Span<SoapyPairs>(found, (int)count).ToArray().Select(pairs => pairs.ToDictionary())];
        SoapySDRKwargsList_clear(found, count);
        return radios;
    }

    public static SoapyDevice? Open(IReadOnlyDictionary<string, string> address, out string error)
    {
        using SoapyPairs arguments = SoapyPairs.From(address);
        SoapyDevice device = SoapySDRDevice_make(&arguments);
        error = SoapyText.LastError;
        if (!device.IsInvalid)
            return device;
        device.Dispose();
        return null;
    }

    public SoapySetting[] Settings()
    {
        SoapySettingInfo* list = SoapySDRDevice_getSettingInfo(this, out nuint count);
        SoapySetting[] settings = [.. new Span<SoapySettingInfo>(list, (int)count).ToArray()
            .Select(setting => new SoapySetting(SoapyText.Borrow(setting.Key), IsSwitch: setting.Type == 0))];
        SoapySDRArgInfoList_clear(list, count);
        return settings;
    }

    public void SetAntenna(string name) => Check(SoapySDRDevice_setAntenna(this, Receive, 0, name), "choose its antenna");

    public void WriteSetting(string key, string value) => Check(SoapySDRDevice_writeSetting(this, key, value), $"set {key}");

    public void SetSampleRate(double rateHz) => Check(SoapySDRDevice_setSampleRate(this, Receive, 0, rateHz), "set its rate");

    public void SetBandwidth(double widthHz) => Check(SoapySDRDevice_setBandwidth(this, Receive, 0, widthHz), "set its filter");

    public void SetPpm(int ppm) => Check(SoapySDRDevice_setFrequencyCorrection(this, Receive, 0, ppm), "correct its crystal");

    /// <summary>Unless told not to, SoapySDR hands the leftover hertz to the crystal correction, which wipes that.</summary>
    public void Tune(double frequencyHz)
    {
        using SoapyPairs arguments = SoapyPairs.From([new("CORR", "IGNORE")]);
        Check(SoapySDRDevice_setFrequency(this, Receive, 0, Math.Round(frequencyHz), &arguments), "tune");
    }

    public SoapyRange GainRange(string stage) => SoapySDRDevice_getGainElementRange(this, Receive, 0, stage);

    public double Gain(string stage) => SoapySDRDevice_getGainElement(this, Receive, 0, stage);

    public void SetGain(string stage, double gainDb) =>
        Check(SoapySDRDevice_setGainElement(this, Receive, 0, stage, gainDb), "set its gain");

    public void SetOverallGain(double gainDb) => Check(SoapySDRDevice_setGain(this, Receive, 0, gainDb), "set its gain");

    public void SetAutomaticGain(bool isOn) =>
        Check(SoapySDRDevice_setGainMode(this, Receive, 0, isOn ? (byte)1 : (byte)0), "set its gain");

    public SoapyStream OpenStream(string format, IReadOnlyDictionary<string, string> options)
    {
        using SoapyPairs arguments = SoapyPairs.From(options);
        nuint channel = 0;
        SoapyStream stream = SoapySDRDevice_setupStream(this, Receive, format, &channel, 1, &arguments);
        stream.Device = this;
        Check(stream.IsInvalid ? -1 : 0, "set up its stream");
        return stream;
    }

    /// <summary>The driver's own block size; -1 if it will not say.</summary>
    public long BlockSamples(SoapyStream stream) => (nint)SoapySDRDevice_getStreamMTU(this, stream);

    public void Start(SoapyStream stream) => Check(SoapySDRDevice_activateStream(this, stream, 0, 0, 0), "start");

    public void Stop(SoapyStream stream) => _ = SoapySDRDevice_deactivateStream(this, stream, 0, 0);

    /// <summary>Returns what <see cref="IRadioLink.Read"/> does.</summary>
    public int Read(SoapyStream stream, Span<byte> block, int sampleCount, TimeSpan timeout)
    {
        fixed (void* start = block)
        {
            void* buffer = start;
            var timeoutUs = new CLong((int)timeout.TotalMicroseconds);
            int result = SoapySDRDevice_readStream(this, stream, &buffer, (nuint)sampleCount, out _, out _, timeoutUs);
            return result switch
            {
                SoapyApi.Timeout => 0,
                Overflow or Corruption => IRadioLink.Overflow,
                _ => Check(result, "send samples"),
            };
        }
    }

    protected override bool ReleaseHandle() => SoapySDRDevice_unmake(handle) == 0;

    private static int Check(int result, string action)
    {
        if (result >= 0)
            return result;
        string cause = SoapyText.LastError is { Length: > 0 } error ? error : SoapyText.Borrow(SoapySDR_errToStr(result));
        throw new SdrException($"The radio failed to {action} ({cause.TrimEnd(' ', ':')}). Check its cable or its network.");
    }

    private static FrequencyRange[] TakeRanges(SoapyRange* list, nuint count)
    {
        SoapyRange[] ranges = new Span<SoapyRange>(list, (int)count).ToArray();
        SoapySDR_free(list);
        return [.. ranges.Where(range => range.Minimum <= range.Maximum)
            .Select(range => new FrequencyRange(range.Minimum, range.Maximum))];
    }
}
