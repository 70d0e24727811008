namespace Sdr.Dsp.Modulators;

/// <summary>Keys a signal on and off with 5 ms raised-cosine edges, so that it has no key clicks.</summary>
internal sealed class Keyer(double rateHz)
{
    private readonly float _step = (float)(1 / (0.005 * rateHz));
    private float _position;

    public void Apply(bool isOn, Span<float> samples, Span<float> alongside = default)
    {
        if (_position == (isOn ? 1 : 0))
        {
            if (!isOn)
            {
                samples.Clear();
                alongside.Clear();
            }
            return;
        }
        for (int n = 0; n < samples.Length; n++)
        {
            _position = Math.Clamp(_position + (isOn ? _step : -_step), 0, 1);
            float gain = (1 - float.CosPi(_position)) / 2;
            samples[n] *= gain;
            if (!alongside.IsEmpty)
                alongside[n] *= gain;
        }
    }
}
