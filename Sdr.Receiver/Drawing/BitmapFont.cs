using System.Numerics;

namespace Sdr.Receiver.Drawing;

/// <summary>A 5 by 9 dot font. Neighbouring dots are joined by round strokes, so that it is smooth at any size.</summary>
/// <param name="dotPixels">From one dot to the next.</param>
/// <param name="strokePixels">The width of a stroke.</param>
internal sealed class BitmapFont(float dotPixels, float strokePixels)
{
    private const int Columns = 5, Rows = 9, CapitalRows = 7;

    /// <summary>The plain letters for U+00C0 to U+00FF.</summary>
    private const string Unaccented = "AAAAAAACEEEEIIIIDNOOOOOxOUUUUYPsaaaaaaaceeeeiiiidnooooo/ouuuuypy";

    /// <summary>Printable ASCII. Each byte is a row, from the top, with 0x10 as its left dot.</summary>
    private static readonly string[] Glyphs =
    [
        "000000000000000000", "040404040400040000", "0A0A00000000000000", "0A0A1F0A1F0A0A0000", // space ! " #
        "040F140E051E040000", "181902040813030000", "0C12140815120D0000", "040400000000000000", // $ % & '
        "020408080804020000", "080402020204080000", "000A040A0000000000", "0004041F0404000000", // ( ) * +
        "000000000000040800", "0000000F0000000000", "000000000000040000", "000102040810000000", // , - . /
        "0E11111111110E0000", "040C040404040E0000", "0E11010204081F0000", "0E11010601110E0000", // 0 1 2 3
        "02060A121F02020000", "1F101E0101110E0000", "0608101E11110E0000", "1F0102040808080000", // 4 5 6 7
        "0E11110E11110E0000", "0E11110F01020C0000", "000004000000040000", "000004000000040800", // 8 9 : ;
        "020408100804020000", "00001F001F00000000", "080402010204080000", "0E1101020400040000", // < = > ?
        "0E11171517100E0000", "040A11111F11110000", "1E11111E11111E0000", "0E11101010110E0000", // @ A B C
        "1C12111111121C0000", "1F10101E10101F0000", "1F10101E1010100000", "0E11101311110E0000", // D E F G
        "1111111F1111110000", "0E04040404040E0000", "0101010101110E0000", "111214181412110000", // H I J K
        "1010101010101F0000", "111B15151111110000", "111119151311110000", "0E11111111110E0000", // L M N O
        "1E11111E1010100000", "0E11111115120D0000", "1E11111E1412110000", "0E11100E01110E0000", // P Q R S
        "1F0404040404040000", "1111111111110E0000", "11111111110A040000", "1111111515150A0000", // T U V W
        "11110A040A11110000", "11110A040404040000", "1F01020408101F0000", "0E08080808080E0000", // X Y Z [
        "001008040201000000", "0E02020202020E0000", "040A11000000000000", "000000000000001F00", // \ ] ^ _
        "080400000000000000", "00000E010F110F0000", "10101E1111111E0000", "00000F1010100F0000", // ` a b c
        "01010F1111110F0000", "00000E111F100E0000", "03040F040404040000", "00000F1111110F010E", // d e f g
        "10101E111111110000", "04000C0404040E0000", "02000602020202020C", "101011121C12110000", // h i j k
        "0C0404040404030000", "00001E151515150000", "00001E111111110000", "00000E1111110E0000", // l m n o
        "00001E1111111E1010", "00000F1111110F0101", "00000B0C0808080000", "00000F100E011E0000", // p q r s
        "00081E080808060000", "0000111111110F0000", "00001111110A040000", "0000111115150A0000", // t u v w
        "0000110A040A110000", "0000111111110F010E", "00001F0204081F0000", "020404080404020000", // x y z {
        "040404040404040000", "080404020404080000", "000008150200000000", // | } ~
    ];

    public int Advance { get; } = (int)Math.Round(Columns * dotPixels + strokePixels);

    public int CapitalHeight { get; } = (int)Math.Round((CapitalRows - 1) * dotPixels + strokePixels);

    public int WidthOf(string text) => text.Length * Advance;

    /// <summary>Draws one line, with the middle of its capitals at <paramref name="middleY"/>.</summary>
    public void Draw(Bitmap bitmap, string text, int left, int middleY, Rgb color)
    {
        int top = middleY - CapitalHeight / 2;
        foreach (char letter in text)
        {
            List<(Vector2 From, Vector2 To)> strokes = StrokesOf(letter);
            for (int y = -1; y <= Rows * dotPixels && strokes.Count > 0; y++)
            {
                for (int x = -1; x < Advance; x++)
                {
                    var dot = new Vector2(x, y) / dotPixels;
                    float cover = (strokePixels + 1) / 2 - dotPixels * strokes.Min(stroke =>
                        Distance(dot, stroke.From, stroke.To));
                    if (cover > 0)
                        bitmap.Paint(left + x + 1, top + y, color, cover);
                }
            }
            left += Advance;
        }
    }

    private static List<(Vector2, Vector2)> StrokesOf(char letter)
    {
        letter = letter switch
        {
            >= ' ' and <= '~' => letter,
            >= '\u00C0' and <= '\u00FF' => Unaccented[letter - 0xC0],
            _ =>
            '?'
        };
        byte[] rows = Convert.FromHexString(Glyphs[letter - ' ']);
        bool IsLit(int x, int y) => x is >= 0 and < Columns && y < Rows && (rows[y] & (0x10 >> x)) != 0;

        var strokes = new List<(Vector2, Vector2)>();
        for (int place = 0; place < Columns * Rows; place++)
        {
            (int y, int x) = Math.DivRem(place, Columns);
            foreach ((int right, int down) in (ReadOnlySpan<(int, int)>)[(0, 0), (1, 0), (0, 1), (1, 1), (-1, 1)])
            {
                // A diagonal across a corner that is already joined would fill it in.
                bool cutsCorner = right != 0 && down != 0 && (IsLit(x + right, y) || IsLit(x, y + down));
                if (IsLit(x, y) && IsLit(x + right, y + down) && !cutsCorner)
                    strokes.Add((new(x, y), new(x + right, y + down)));
            }
        }
        return strokes;
    }

    private static float Distance(Vector2 point, Vector2 from, Vector2 to)
    {
        float along = from == to ? 0 : Math.Clamp(Vector2.Dot(point - from, to - from) / (to - from).LengthSquared(), 0, 1);
        return Vector2.Distance(point, Vector2.Lerp(from, to, along));
    }
}
