using System.Buffers.Binary;
using System.Diagnostics;
using Sdr.Hardware;
using Sdr.Hardware.Radios;

namespace Sdr.Tests.Hardware.Radios;

/// <summary>Reads a stamped stand-in radio, and fails if a sample has the wrong centre or a loss goes unreported.</summary>
internal sealed class RadioListener(IRadio radio) : IDisposable
{
    private const int StampBytes = 16;

    private readonly byte[] _buffer = new byte[50_002];
    private long _position;
    private long? _firstNumber;
    private bool _hasGap;

    public IRadio Radio => radio;

    /// <summary>The centre of the latest stamp.</summary>
    public double HeardHz { get; private set; }

    public long LostSamples { get; private set; }

    /// <summary>How far the reported losses have been from the true ones, in all.</summary>
    public long MiscountedSamples { get; private set; }

    /// <summary>What the stamps should say, given a centre.</summary>
    public Func<double, double> ToRadioHz { get; init; } = centerHz => centerHz;

    public static RadioListener Open(string source, RadioOptions? options = null, double centerHz = 100e6) =>
        new(OpenRadio(source, options, centerHz));

    /// <summary>Why a radio will not open.</summary>
    public static string Refusal(string source, RadioOptions? options = null, double centerHz = 100e6) =>
        Assert.Throws<SdrException>(() => OpenRadio(source, options, centerHz)).Message;

    public static IRadio OpenRadio(string source, RadioOptions? options = null, double? centerHz = null) =>
        RadioCatalog.Open(source, options ?? new(), centerHz, TestContext.Current.CancellationToken);

    public void ReadUntil(Func<bool> hasHappened, string what)
    {
        for (var waited = Stopwatch.StartNew(); !hasHappened(); Read())
            Assert.True(waited.Elapsed < ChildProcess.Patience, $"Gave up waiting until {what}. {radio.Status.Fault}");
    }

    /// <summary>Reads until a new stamp shows the radio on the centre that it was last asked for.</summary>
    public RadioListener Hear()
    {
        HeardHz = double.NaN;
        try
        {
            ReadUntil(() => HeardHz == radio.CenterHz, "the centre is heard");
            return this;
        }
        catch
        {
            // Callers chain this before their 'using', and a radio left open would fail every later test.
            Dispose();
            throw;
        }
    }

    public void Tune(double centerHz)
    {
        radio.Tune(centerHz);
        Hear();
    }

    public void Dispose() => radio.Dispose();

    private static long SixBytes(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes) | (long)BinaryPrimitives.ReadUInt16LittleEndian(bytes[4..]) << 32;

    private void Read()
    {
        SampleRead read = radio.Read(_buffer, TestContext.Current.CancellationToken);
        LostSamples += read.LostSamples;
        _position += read.LostSamples;
        _hasGap |= read.LostSamples > 0;
        ReadOnlySpan<byte> bytes = _buffer.AsSpan(0, 2 * read.SampleCount);
        for (int at = 0; bytes[at..].IndexOf("STMP"u8) is >= 0 and int next; at += StampBytes)
        {
            at += next;
            if (at + StampBytes > bytes.Length)
                break;
            Assert.Equal(Math.Round(ToRadioHz(read.CenterHz)), SixBytes(bytes[(at + 10)..]));
            long firstNumber = SixBytes(bytes[(at + 4)..]) - _position - at / 2;
            long miscounted = firstNumber - (_firstNumber ?? firstNumber);
            Assert.True(miscounted == 0 || _hasGap, $"{miscounted} samples went missing without notice.");
            (_firstNumber, _hasGap, HeardHz) = (firstNumber, false, read.CenterHz);
            MiscountedSamples += Math.Abs(miscounted);
        }
        _position += read.SampleCount;
    }
}
