using System.Numerics;
using System.Runtime.CompilerServices;
using Sdr.Dsp.Kernels;

namespace Sdr.Dsp.Demodulators.BroadcastAm;

/// <summary>The channel H(f) = c + b (exp(-2πj f τ) - 1), derotated so that the carrier c is real.</summary>
internal sealed class TwoPathResponse
{
    private readonly IqBuffer _echo = new(AmHops.Bins);

    public float Carrier { get; set; }

    /// <summary>b.</summary>
    public Complex Path { get; set; }

    /// <summary>τ.</summary>
    public double DelaySeconds
    {
        get;
        set
        {
            field = value;
            Tabulate(value, Echo);
        }
    }

    /// <summary>exp(-2πj f τ) - 1 in each bin.</summary>
    public IqSpan Echo => _echo.First(AmHops.Bins);

    public static void Tabulate(double delaySeconds, IqSpan echo)
    {
        Complex turn = 1, step = Complex.FromPolarCoordinates(1, -Math.Tau * AmHops.BinHz * delaySeconds);
        for (int bin = 0; bin < echo.Length; bin++)
        {
            echo.I[bin] = (float)(turn.Real - 1);
            echo.Q[bin] = (float)turn.Imaginary;
            turn *= step;
        }
    }

    /// <summary>What multiplies the programme in U and in L: H(f) and H*(-f).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (ComplexVector Above, ComplexVector Below) At(int bin)
    {
        ComplexVector carrier = new(Vectors.All(Carrier), default), path = new(Path), echo = Echo.At(bin);
        return (carrier + path * echo, carrier + path.Conjugate * echo);
    }
}
