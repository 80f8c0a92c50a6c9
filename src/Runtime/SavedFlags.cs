using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>Packs a save into its opaque flags, and checks the flags that a restore is given.</summary>
/// <remarks>
/// Bits 0 to 2 hold the mask bit that the save owns,
/// bits 3 to 5 its kind (the bit that it drops), and the upper bits the thread's tag.
/// </remarks>
internal static class SavedFlags
{
    private const int KindShift = 3;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Encode(Gfp kind, Gfp owned) => ThreadRestriction.Tag | ((uint)kind << KindShift) | (uint)owned;

    /// <summary>Returns the bit that the save owned, or throws if the flags are not this thread's, of this kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Gfp Decode(Gfp kind, uint flags)
    {
        if ((flags & ~(uint)kind) != Encode(kind, owned: 0))
            throw Mismatch(kind, flags);
        return (Gfp)flags & kind;
    }

    private static ArgumentException Mismatch(Gfp kind, uint flags)
    {
        Gfp otherKind = kind == Gfp.Fs ? Gfp.Io : Gfp.Fs;
        string cause =
            flags == 0 ? "0, which no save returns"
            : IsOfKind(otherKind, flags) ? $"the flags of {NameOf(otherKind)}Save, which belong to {NameOf(otherKind)}Restore"
            : IsOfKind(kind, flags) ? $"flags saved on another thread (across an await, use Memalloc.Flow{NameOf(kind)})"
            : $"0x{flags:X}, which no save returns";
        return new ArgumentException(
            $"{NameOf(kind)}Restore was given {cause}. Pass what {NameOf(kind)}Save returned on this thread.", nameof(flags));
    }

    private static bool IsOfKind(Gfp kind, uint flags) =>
        (flags & ThreadRestriction.TagBits) != 0 && (flags & ~ThreadRestriction.TagBits & ~(uint)kind) == (uint)kind << KindShift;

    private static string NameOf(Gfp kind) => kind == Gfp.Fs ? nameof(Memalloc.NoFs) : nameof(Memalloc.NoIo);
}
