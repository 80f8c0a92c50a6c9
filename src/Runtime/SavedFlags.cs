using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>Packs a save into its opaque flags, and checks the flags that a restore is given.</summary>
/// <remarks>
/// Bits 0 to 2 hold the mask bit that the save owns, bits 3 to 5 its kind (the bit that it drops), and bits 8 to 30
/// the thread's tag. Bit 31 stays clear, so that the flags survive a checked cast to <see cref="int"/>.
/// </remarks>
internal static class SavedFlags
{
    private const int KindShift = 3;
    private const int TagShift = 8;
    private const uint TagCount = (1u << 23) - 1;
    private const uint TagBits = TagCount << TagShift;

    private static int s_taggedThreads;

    [ThreadStatic]
    private static uint t_tag;

    private static uint ThreadTag
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => t_tag != 0 ? t_tag : AssignThreadTag();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Encode(Gfp kind, Gfp owned) => ThreadTag | ((uint)kind << KindShift) | (uint)owned;

    /// <summary>Returns the bit that the save owned, or throws if the flags are not this thread's, of this kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Gfp Decode(Gfp kind, uint flags)
    {
        if ((flags & ~(uint)kind) != Encode(kind, owned: 0))
            throw Mismatch(kind, flags);
        return (Gfp)flags & kind;
    }

    // A counter rather than the managed thread ID, which the runtime reuses as soon as a thread is collected.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static uint AssignThreadTag() =>
        t_tag = (((uint)Interlocked.Increment(ref s_taggedThreads) % TagCount) + 1) << TagShift;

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
        (flags & TagBits) != 0 && (flags & ~TagBits & ~(uint)kind) == (uint)kind << KindShift;

    private static string NameOf(Gfp kind) => kind == Gfp.Fs ? nameof(Memalloc.NoFs) : nameof(Memalloc.NoIo);
}
