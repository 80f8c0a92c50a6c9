using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>The mask bits that this thread's open scopes drop, and the tag that tells this thread's saves from others'.</summary>
/// <remarks>
/// As in Linux, the outermost scope of a kind owns its bit, and the inner ones own nothing. So no order of restores
/// leaves a thread restricted, and an inner scope that is ended twice cannot end an outer one.
/// </remarks>
internal static class ThreadRestriction
{
    /// <summary>Where a tag lies. Bit 31 stays clear, so that flags survive a checked cast to <see cref="int"/>.</summary>
    public const uint TagBits = TagCount << TagShift;

    private const int TagShift = 8;
    private const uint TagCount = (1u << 23) - 1;

    private static int s_taggedThreads;

    // The tag and the dropped bits share a word, because finding a thread static costs more than all else in a save.
    [ThreadStatic]
    private static uint t_state;

    public static Gfp Dropped => (Gfp)(t_state & ~TagBits);

    /// <summary>Never 0.</summary>
    public static uint Tag
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (t_state & TagBits) is not 0 and uint tag ? tag : AssignTag();
    }

    /// <summary>Returns what the new scope owns: the bit, or nothing if an outer scope already drops it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Gfp Add(Gfp bit)
    {
        uint before = t_state;
        t_state = before | (uint)bit;
        return bit & (Gfp)~before;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Remove(Gfp owned) => t_state &= ~(uint)owned;

    // A counter rather than the managed thread ID, which the runtime reuses as soon as a thread is collected.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static uint AssignTag()
    {
        uint tag = (((uint)Interlocked.Increment(ref s_taggedThreads) % TagCount) + 1) << TagShift;
        t_state |= tag;
        return tag;
    }
}
