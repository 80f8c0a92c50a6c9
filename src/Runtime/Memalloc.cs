using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>Marks the sections in which reclaim must stay out of the filesystem (NOFS) or start no I/O (NOIO).</summary>
/// <remarks>Scopes nest and may be opened anywhere. Say in a comment what reclaim would block on.</remarks>
public static class Memalloc
{
    /// <summary>Opens a NOFS scope on this thread.</summary>
    /// <returns>Opaque flags, never 0, to give to <see cref="NoFsRestore"/> on this thread.</returns>
    public static uint NoFsSave() => SavedFlags.Encode(Gfp.Fs, ThreadRestriction.Add(Gfp.Fs));

    /// <summary>Ends the scope that <see cref="NoFsSave"/> opened.</summary>
    /// <param name="flags">What that save returned.</param>
    /// <exception cref="ArgumentException">The flags are not from a NOFS save on this thread. Nothing changes.</exception>
    public static void NoFsRestore(uint flags) => ThreadRestriction.Remove(SavedFlags.Decode(Gfp.Fs, flags));

    /// <summary>Opens a NOIO scope on this thread.</summary>
    /// <returns>Opaque flags, never 0, to give to <see cref="NoIoRestore"/> on this thread.</returns>
    public static uint NoIoSave() => SavedFlags.Encode(Gfp.Io, ThreadRestriction.Add(Gfp.Io));

    /// <summary>Ends the scope that <see cref="NoIoSave"/> opened.</summary>
    /// <param name="flags">What that save returned.</param>
    /// <exception cref="ArgumentException">The flags are not from a NOIO save on this thread. Nothing changes.</exception>
    public static void NoIoRestore(uint flags) => ThreadRestriction.Remove(SavedFlags.Decode(Gfp.Io, flags));

    /// <summary>Opens a NOFS scope on this thread, without allocating.</summary>
    /// <returns>The scope, for a <see langword="using"/> statement.</returns>
    public static MemallocScope NoFs() => new(ThreadRestriction.Add(Gfp.Fs));

    /// <summary>Opens a NOIO scope on this thread, without allocating.</summary>
    /// <returns>The scope, for a <see langword="using"/> statement.</returns>
    public static MemallocScope NoIo() => new(ThreadRestriction.Add(Gfp.Io));

    /// <summary>Opens a NOFS scope that follows <see langword="await"/>, and covers work started from it until it is disposed.</summary>
    /// <returns>The scope, for a <see langword="using"/> statement.</returns>
    public static MemallocFlowScope FlowNoFs() => new(FlowRestriction.Open(Gfp.Fs));

    /// <summary>Opens a NOIO scope that follows <see langword="await"/>, and covers work started from it until it is disposed.</summary>
    /// <returns>The scope, for a <see langword="using"/> statement.</returns>
    public static MemallocFlowScope FlowNoIo() => new(FlowRestriction.Open(Gfp.Io));

    /// <summary>Gives the mask that an allocator must obey here and now.</summary>
    /// <param name="mask">The mask that the allocator's caller passed.</param>
    /// <returns>
    /// The mask without <see cref="Gfp.Fs"/> in a NOFS scope, and without <see cref="Gfp.Io"/> in a NOIO scope.
    /// A result that lacks <see cref="Gfp.Io"/> lacks <see cref="Gfp.Fs"/> too.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Gfp Apply(Gfp mask)
    {
        mask &= ~(ThreadRestriction.Dropped | FlowRestriction.Dropped);
        return (mask & Gfp.Io) == 0 ? mask & ~Gfp.Fs : mask;
    }
}
