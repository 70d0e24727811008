using System.Runtime.CompilerServices;

namespace Sdr.Dsp;

/// <summary>Working memory for complex samples; see <see cref="FloatBuffer"/>.</summary>
/// <param name="length">What it holds without growing.</param>
internal sealed class IqBuffer(int length = 0)
{
    private readonly FloatBuffer _i = new(length);
    private readonly FloatBuffer _q = new(length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan First(int length) => new(_i.First(length), _q.First(length));
}
