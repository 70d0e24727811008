using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using static Sdr.Hardware.Radios.Soapy.SoapyApi;

namespace Sdr.Hardware.Radios.Soapy;

/// <summary>SoapySDRRange. A step of 0 means any value, or that the driver has not said.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SoapyRange(double Minimum, double Maximum, double Step);

/// <summary>SoapySDRArgInfo, of which only the key and the type are wanted.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SoapySettingInfo(
    nint Key, nint Value, nint Name, nint Description, nint Units, int Type,
    SoapyRange Range, nuint OptionCount, nint Options, nint OptionNames);

/// <summary>One of a driver's own settings. A switch is on only for the exact text <c>true</c>.</summary>
internal sealed record SoapySetting(string Key, bool IsSwitch);

/// <summary>SoapySDRKwargs: keys and values in SoapySDR's memory.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct SoapyPairs : IDisposable
{
    private readonly nuint _count;
    private readonly nint* _keys;
    private readonly nint* _values;

    public static SoapyPairs From(IEnumerable<KeyValuePair<string, string>> source)
    {
        SoapyPairs pairs = default;
        foreach ((string key, string value) in source)
            _ = SoapySDRKwargs_set(&pairs, key, value);
        return pairs;
    }

    public Dictionary<string, string> ToDictionary()
    {
        var pairs = new Dictionary<string, string>();
        for (nuint k = 0; k < _count; k++)
            pairs[SoapyText.Borrow(_keys[k])] = SoapyText.Borrow(_values[k]);
        return pairs;
    }

    public void Dispose()
    {
        SoapyPairs pairs = this;
        SoapySDRKwargs_clear(&pairs);
    }
}

/// <summary>Copies SoapySDR's strings, and frees those that are the caller's.</summary>
internal static unsafe class SoapyText
{
    /// <summary>It is kept for each thread, and wiped by the next call.</summary>
    public static string LastError => Borrow(SoapySDRDevice_lastError());

    public static string Borrow(nint text) => Marshal.PtrToStringUTF8(text) ?? "";

    public static string Take(nint text)
    {
        string copy = Borrow(text);
        SoapySDR_free((void*)text);
        return copy;
    }

    public static string[] Take(nint* texts, nuint count)
    {
        string[] copies = [.. new ReadOnlySpan<nint>(texts, (int)count).ToArray().Select(Borrow)];
        SoapySDRStrings_clear(&texts, count);
        return copies;
    }
}

/// <summary>A receive stream. It is closed through its device.</summary>
internal sealed class SoapyStream() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    public SoapyDevice? Device { get; set; }

    protected override bool ReleaseHandle() => Device is { IsClosed: false } && SoapySDRDevice_closeStream(Device, handle) == 0;
}
