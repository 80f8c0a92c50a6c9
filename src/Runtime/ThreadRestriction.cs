using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>The mask bits that this thread's open scopes drop.</summary>
/// <remarks>
/// As in Linux, the outermost scope of a kind owns its bit, and the inner ones own nothing. So no order of restores
/// leaves a thread restricted, and an inner scope that is ended twice cannot end an outer one.
/// </remarks>
internal static class ThreadRestriction
{
    [ThreadStatic]
    private static Gfp t_dropped;

    public static Gfp Dropped => t_dropped;

    /// <summary>Returns what the new scope owns: the bit, or nothing if an outer scope already drops it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Gfp Add(Gfp bit)
    {
        Gfp before = t_dropped;
        t_dropped = before | bit;
        return bit & ~before;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Remove(Gfp owned) => t_dropped &= ~owned;
}
