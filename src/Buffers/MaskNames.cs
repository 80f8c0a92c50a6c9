namespace GfpScopes.Buffers;

internal static class MaskNames
{
    // Gfp.Reclaim and Gfp.NoIo are the same value, and Enum.ToString may pick either name.
    public static string Of(Gfp mask) => mask == Gfp.NoIo ? nameof(Gfp.NoIo) : mask.ToString();
}
