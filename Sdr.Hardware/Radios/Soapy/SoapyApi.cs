using System.Runtime.InteropServices;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>SoapySDR 0.8's C functions, under their own names. <see cref="SoapyLibrary.Load"/> must come first.</summary>
internal static unsafe partial class SoapyApi
{
    public const string Library = "SoapySDR";
    public const int Receive = 1;
    public const int Timeout = -1;
    public const int Corruption = -3;
    public const int Overflow = -4;

    private const StringMarshalling Utf8 = StringMarshalling.Utf8;

    [LibraryImport(Library)]
    public static partial nint SoapySDR_getABIVersion();

    [LibraryImport(Library)]
    public static partial void SoapySDR_registerLogHandler(delegate* unmanaged[Cdecl]<int, nint, void> handler);

    [LibraryImport(Library)]
    public static partial void SoapySDR_loadModules();

    [LibraryImport(Library)]
    public static partial nint* SoapySDR_listModules(out nuint count);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial SoapyPairs SoapySDR_getLoaderResult(string path);

    [LibraryImport(Library)]
    public static partial nint SoapySDR_errToStr(int code);

    [LibraryImport(Library)]
    public static partial void SoapySDR_free(void* memory);

    [LibraryImport(Library)]
    public static partial void SoapySDRStrings_clear(nint** strings, nuint count);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int SoapySDRKwargs_set(SoapyPairs* pairs, string key, string value);

    [LibraryImport(Library)]
    public static partial void SoapySDRKwargs_clear(SoapyPairs* pairs);

    [LibraryImport(Library)]
    public static partial void SoapySDRKwargsList_clear(SoapyPairs* list, nuint count);

    [LibraryImport(Library)]
    public static partial void SoapySDRArgInfoList_clear(SoapySettingInfo* list, nuint count);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_lastError();

    [LibraryImport(Library)]
    public static partial SoapyPairs* SoapySDRDevice_enumerate(SoapyPairs* arguments, out nuint count);

    [LibraryImport(Library)]
    public static partial SoapyDevice SoapySDRDevice_make(SoapyPairs* arguments);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_unmake(nint device);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getDriverKey(SoapyDevice device);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getHardwareKey(SoapyDevice device);

    [LibraryImport(Library)]
    public static partial SoapySettingInfo* SoapySDRDevice_getSettingInfo(SoapyDevice device, out nuint count);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int SoapySDRDevice_writeSetting(SoapyDevice device, string key, string value);

    [LibraryImport(Library)]
    public static partial SoapyRange* SoapySDRDevice_getSampleRateRange(
        SoapyDevice device, int direction, nuint channel, out nuint count);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setSampleRate(SoapyDevice device, int direction, nuint channel, double rate);

    [LibraryImport(Library)]
    public static partial double SoapySDRDevice_getSampleRate(SoapyDevice device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial SoapyRange* SoapySDRDevice_getBandwidthRange(
        SoapyDevice device, int direction, nuint channel, out nuint count);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setBandwidth(SoapyDevice device, int direction, nuint channel, double bandwidth);

    [LibraryImport(Library)]
    public static partial SoapyRange* SoapySDRDevice_getFrequencyRange(
        SoapyDevice device, int direction, nuint channel, out nuint count);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setFrequency(
        SoapyDevice device, int direction, nuint channel, double frequency, SoapyPairs* arguments);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setFrequencyCorrection(SoapyDevice device, int direction, nuint channel, double ppm);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listGains(SoapyDevice device, int direction, nuint channel, out nuint count);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial SoapyRange SoapySDRDevice_getGainElementRange(
        SoapyDevice device, int direction, nuint channel, string name);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial double SoapySDRDevice_getGainElement(SoapyDevice device, int direction, nuint channel, string name);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int SoapySDRDevice_setGainElement(
        SoapyDevice device, int direction, nuint channel, string name, double gain);

    [LibraryImport(Library)]
    public static partial SoapyRange SoapySDRDevice_getGainRange(SoapyDevice device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_listAntennas(SoapyDevice device, int direction, nuint channel, out nuint count);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial int SoapySDRDevice_setAntenna(SoapyDevice device, int direction, nuint channel, string name);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setGain(SoapyDevice device, int direction, nuint channel, double gain);

    [LibraryImport(Library)]
    public static partial byte SoapySDRDevice_hasGainMode(SoapyDevice device, int direction, nuint channel);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_setGainMode(SoapyDevice device, int direction, nuint channel, byte automatic);

    [LibraryImport(Library)]
    public static partial nint* SoapySDRDevice_getStreamFormats(
        SoapyDevice device, int direction, nuint channel, out nuint count);

    [LibraryImport(Library)]
    public static partial nint SoapySDRDevice_getNativeStreamFormat(
        SoapyDevice device, int direction, nuint channel, out double fullScale);

    [LibraryImport(Library, StringMarshalling = Utf8)]
    public static partial SoapyStream SoapySDRDevice_setupStream(
        SoapyDevice device, int direction, string format, nuint* channels, nuint count, SoapyPairs* arguments);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_closeStream(SoapyDevice device, nint stream);

    [LibraryImport(Library)]
    public static partial nuint SoapySDRDevice_getStreamMTU(SoapyDevice device, SoapyStream stream);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_activateStream(
        SoapyDevice device, SoapyStream stream, int flags, long timeNs, nuint count);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_deactivateStream(SoapyDevice device, SoapyStream stream, int flags, long timeNs);

    [LibraryImport(Library)]
    public static partial int SoapySDRDevice_readStream(
        SoapyDevice device, SoapyStream stream, void** buffers, nuint count, out int flags, out long timeNs, CLong timeoutUs);
}
