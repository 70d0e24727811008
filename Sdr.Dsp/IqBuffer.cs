using System.Runtime.CompilerServices;

namespace Sdr.Dsp;

/// <summary>Working memory for complex samples; see <see cref="FloatBuffer"/>.</summary>
internal sealed class IqBuffer
{
    private readonly FloatBuffer _i = new();
    private readonly FloatBuffer _q = new();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public IqSpan First(int length) => new(_i.First(length), _q.First(length));
}
