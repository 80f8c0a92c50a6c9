using System.Runtime.CompilerServices;

namespace GfpScopes;

/// <summary>A NOFS or NOIO scope on one thread, from <see cref="Memalloc.NoFs"/> or <see cref="Memalloc.NoIo"/>.</summary>
/// <remarks>As a <see langword="ref"/> struct it cannot cross an <see langword="await"/>; a <see cref="MemallocFlowScope"/> can.</remarks>
public ref struct MemallocScope
{
    private Gfp _owned;

    internal MemallocScope(Gfp owned) => _owned = owned;

    /// <summary>Ends the scope. Does nothing the second time, or on a <see langword="default"/> scope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Dispose()
    {
        ThreadRestriction.Remove(_owned);
        _owned = 0;
    }
}
