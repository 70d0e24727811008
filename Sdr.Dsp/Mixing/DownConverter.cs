using Sdr.Dsp.Rates;

namespace Sdr.Dsp.Mixing;

/// <summary>Cuts one channel out of a wider band: oscillator → decimators → resampler.</summary>
internal sealed class DownConverter
{
    // Long enough that the last decimators still fill their vectors, and short enough to stay in cache.
    private const int TileSamples = 16_384;

    private readonly Oscillator _oscillator;
    private readonly Decimator _decimatorI;
    private readonly Decimator _decimatorQ;
    private readonly Resampler? _resamplerI;
    private readonly Resampler? _resamplerQ;
    private readonly IqBuffer _tile = new();
    private readonly double _decimation;

    /// <param name="inputRateHz">The band's sample rate.</param>
    /// <param name="offsetHz">The channel's distance from the band's centre.</param>
    /// <param name="channel">What to deliver.</param>
    public DownConverter(double inputRateHz, double offsetHz, ChannelSpec channel)
    {
        var plan = new RatePlan(inputRateHz, channel.RateHz, channel.HalfWidthHz);
        _oscillator = new(-offsetHz, inputRateHz);
        _decimatorI = new(plan);
        _decimatorQ = new(plan);
        _decimation = inputRateHz / plan.RateHz;
        OutputRateHz = channel.AllowsHigherRate ? Math.Max(plan.RateHz, channel.RateHz) : channel.RateHz;
        if (OutputRateHz != plan.RateHz)
        {
            _resamplerI = new(plan.RateHz, OutputRateHz, channel.HalfWidthHz);
            _resamplerQ = new(plan.RateHz, OutputRateHz, channel.HalfWidthHz);
        }
    }

    public double OutputRateHz { get; }

    /// <summary>A change keeps the phase continuous.</summary>
    public double OffsetHz
    {
        get => -_oscillator.FrequencyHz;
        set => _oscillator.FrequencyHz = -value;
    }

    public int MaxOutput(int inputCount)
    {
        int decimated = (int)Math.Ceiling(inputCount / _decimation);
        return _resamplerI?.MaxOutput(decimated) ?? decimated;
    }

    /// <summary>Returns the samples written. The input is left as it is.</summary>
    public int Process(IqSpan input, IqSpan output)
    {
        int written = 0;
        for (int done = 0; done < input.Length; done += TileSamples)
        {
            IqSpan tile = _tile.First(Math.Min(TileSamples, input.Length - done));
            tile = tile[..MixAndHalve(input.Slice(done, tile.Length), tile)];
            Reduce(tile.I, _decimatorI, _resamplerI, output.I[written..]);
            written += Reduce(tile.Q, _decimatorQ, _resamplerQ, output.Q[written..]);
        }
        return written;
    }

    /// <summary>
    /// The work at the full rate. Whole tiles are mixed straight into the first halvings, which gives the same bits.
    /// </summary>
    private int MixAndHalve(IqSpan input, IqSpan output)
    {
        if (_decimatorI.FirstHalvings is not { } halvingsI || _decimatorQ.FirstHalvings is not { } halvingsQ)
        {
            _oscillator.Mix(input, output);
            return input.Length;
        }
        int written = 0;
        for (int count; input.Length > 0; input = input[count..])
        {
            IqSpan room = output[written..];
            int rest = _oscillator.RestOfSegment;
            if (rest == 0 && input.Length >= HalvingCascade.TileSamples)
            {
                count = input.Length & -HalvingCascade.TileSamples;
                written += _oscillator.MixAndHalve(input[..count], halvingsI, halvingsQ, room);
            }
            else
            {
                count = rest > 0 ? Math.Min(rest, input.Length) : input.Length;
                _oscillator.Mix(input[..count], room);
                halvingsI.Process(room.I[..count], room.I);
                written += halvingsQ.Process(room.Q[..count], room.Q);
            }
        }
        return written;
    }

    private static int Reduce(Span<float> samples, Decimator decimator, Resampler? resampler, Span<float> output)
    {
        samples = samples[..decimator.ProcessRest(samples)];
        if (resampler is not null)
            return resampler.Process(samples, output);
        samples.CopyTo(output);
        return samples.Length;
    }
}
