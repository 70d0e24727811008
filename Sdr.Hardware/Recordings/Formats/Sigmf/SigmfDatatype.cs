namespace Sdr.Hardware.Recordings.Formats.Sigmf;

/// <summary>SigMF's names for sample types, such as <c>ci16_le</c>.</summary>
internal static class SigmfDatatype
{
    public static string NameOf(SampleFormat format) =>
        format.Name.Replace('s', 'i') + (format.BytesPerComponent > 1 ? "_le" : "");

    /// <summary>
    /// Also takes the slips that other writers make and that can mean only one thing: <c>cs8</c>, <c>cu8_le</c>.
    /// </summary>
    /// <param name="name">The value of <c>core:datatype</c>.</param>
    /// <param name="isBigEndian">Null if the name leaves out a byte order that it needs.</param>
    public static SampleFormat? Parse(string name, out bool? isBigEndian)
    {
        name = name.Trim().ToLowerInvariant();
        isBigEndian = name switch
        {
            [.., '_', 'b', 'e'] => true,
            [.., '_', 'l', 'e'] => false,
            _ => null,
        };
        SampleFormat? format = SampleFormat.Find((isBigEndian is null ? name : name[..^3]).Replace('i', 's'));
        if (format?.BytesPerComponent == 1)
            isBigEndian = false;
        return format;
    }
}
