using System.Numerics.Tensors;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Spectrum;

namespace Sdr.Dsp.Finding;

/// <summary>Looks in a discriminator's output for the subcarriers that only a broadcast has. 1 is 75 kHz of deviation.</summary>
internal sealed class MultiplexSpectrum(double rateHz)
{
    private const int Size = 1024;
    private const double PilotHz = 19_000;
    private const double RdsHz = 3 * PilotHz;
    private const double LeastRatio = 4;

    private readonly SpectrumAnalyzer _analyzer = new(Size) { HopSamples = 4 * Size };
    private readonly float[] _power = new float[Size];

    /// <summary>The pilot stands alone in a guard band, at about 9 % of full deviation.</summary>
    public bool HasPilot
    {
        get
        {
            float pilot = _power[Bin(PilotHz)];
            float beside =
                Math.Max(TensorPrimitives.Max(Bins(PilotHz, -2500, -1100)), TensorPrimitives.Max(Bins(PilotHz, 1100, 2500)));
            return pilot > LeastRatio * beside && 2 * Math.Sqrt(pilot) is > 0.03 and < 0.25;
        }
    }

    /// <summary>RDS is two like lobes either side of a null, at a few per cent of full deviation.</summary>
    public bool HasRds
    {
        get
        {
            float lower = TensorPrimitives.Average(Bins(RdsHz, -1500, -700));
            float upper = TensorPrimitives.Average(Bins(RdsHz, 700, 1500));
            float lobe = Math.Min(lower, upper), beyond = TensorPrimitives.Average(Bins(RdsHz, 3000, 5000));
            return lobe > LeastRatio * beyond && lobe > 2 * _power[Bin(RdsHz)] && Math.Max(lower, upper) < 2 * lobe
                && 2 * Math.Sqrt(VectorMath.Sum(Bins(RdsHz, -2400, 2400))) is > 0.007 and < 0.15;
        }
    }

    /// <summary>Takes the multiplex in I, with zeros in Q.</summary>
    public void Add(IqSpan multiplex) => _analyzer.Process(multiplex);

    /// <summary>Updates the properties from the samples added since the last call.</summary>
    public void Update()
    {
        if (_analyzer.FrameCount >= 2)
            _analyzer.ReadPower(_power);
    }

    private int Bin(double frequencyHz) => Size / 2 + (int)Math.Round(frequencyHz / rateHz * Size);

    private ReadOnlySpan<float> Bins(double centerHz, double fromHz, double toHz) =>
        _power.AsSpan(Bin(centerHz + fromHz)..(Bin(centerHz + toHz) + 1));
}
