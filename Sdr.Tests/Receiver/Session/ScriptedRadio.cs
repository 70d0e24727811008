using System.Collections.Concurrent;
using System.Numerics;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Radios;

namespace Sdr.Tests.Receiver.Session;

/// <summary>A radio that gives samples only when a test says so. Each of its stations is narrow FM carrying one tone.</summary>
internal sealed class ScriptedRadio(double sampleRateHz, double centerHz) : IRadio
{
    public const double ReadSeconds = 0.02;

    private readonly BlockingCollection<(byte[] Bytes, SampleRead Read)> _reads = [];
    private long _position;

    public Dictionary<double, double> TonesByStationHz { get; } = [];

    public double Amplitude { get; set; } = 0.2;

    /// <summary>Where the samples are taken, which trails <see cref="Tune"/> until a test sets it.</summary>
    public double ActualCenterHz { get; set; } = centerHz;

    public List<byte> Sent { get; } = [];

    public string Name => "scripted radio";

    public SampleFormat Format => SampleFormat.Cu8;

    public double SampleRateHz => sampleRateHz;

    public double CenterHz { get; private set; } = centerHz;

    public IReadOnlyList<FrequencyRange> TuningRanges => [new(24e6, 1764e6)];

    /// <summary>False gives it a capture thread, as a real radio has.</summary>
    public bool WaitsForReader { get; init; } = true;

    /// <summary>Whether its samples follow <see cref="Tune"/> at once.</summary>
    public bool TunesAtOnce { get; set; }

    public bool HasUnread => _reads.Count > 0;

    public List<double> CentersHz { get; } = [];

    /// <summary>Centres that it goes back from, as a driver makes it.</summary>
    public Predicate<double> Refuses { get; set; } = _ => false;

    public double RateErrorPpm { get; set; }

    public RadioStatus Status { get; set; } = new([new("TUNER", 20, [0, 20, 40])], IsGainAutomatic: null);

    /// <summary>Queues one read of <see cref="ReadSeconds"/>.</summary>
    public void Send(long lostSamples = 0)
    {
        _position += lostSamples;
        var samples = new Complex[Signals.Count(ReadSeconds, sampleRateHz)];
        foreach ((double stationHz, double toneHz) in TonesByStationHz.Where(
            station => Math.Abs(station.Key - ActualCenterHz) < sampleRateHz / 2))
        {
            for (int n = 0; n < samples.Length; n++)
            {
                double turn = 2 * Math.PI * (_position + n) / sampleRateHz;
                samples[n] += Complex.FromPolarCoordinates(
                    Amplitude, turn * (stationHz - ActualCenterHz) + 2000 / toneHz * Math.Sin(turn * toneHz));
            }
        }
        Send(new IqArray(samples).ToCu8(), lostSamples);
    }

    public void Send(byte[] bytes, long lostSamples = 0)
    {
        _position += bytes.Length / 2;
        Sent.AddRange(bytes);
        _reads.Add((bytes, new SampleRead(bytes.Length / 2, ActualCenterHz, lostSamples)));
    }

    public SampleRead Read(Span<byte> buffer, CancellationToken cancellation)
    {
        if (!_reads.TryTake(out (byte[] Bytes, SampleRead Read) next, WaitsForReader ? 0 : 100, cancellation))
            return new(0, ActualCenterHz);
        next.Bytes.CopyTo(buffer);
        return next.Read;
    }

    public void Tune(double centerHz)
    {
        CentersHz.Add(centerHz);
        if (Refuses(centerHz))
        {
            Status = Status with { Refusal = new(centerHz, "The radio refused a centre.") };
            return;
        }
        CenterHz = centerHz;
        if (TunesAtOnce)
            ActualCenterHz = centerHz;
    }

    public void SetGain(string stage, double gainDb) =>
        Status = Status with { Gains = [Status.Gains[0] with { GainDb = gainDb }] };

    public void SetAutomaticGain(bool isOn) => throw new NotSupportedException();

    public void Dispose() => _reads.Dispose();
}
