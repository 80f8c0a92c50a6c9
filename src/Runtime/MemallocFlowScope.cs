namespace GfpScopes;

/// <summary>
/// A NOFS or NOIO scope on an async flow, from <see cref="Memalloc.FlowNoFs"/> or <see cref="Memalloc.FlowNoIo"/>.
/// It covers that flow, and work started from it, until it is disposed.
/// </summary>
public readonly struct MemallocFlowScope : IDisposable
{
    private readonly FlowRestriction? _restriction;

    internal MemallocFlowScope(FlowRestriction restriction) => _restriction = restriction;

    /// <summary>
    /// Ends the scope, also for work that was started from it and is still running. Any thread may call this.
    /// Does nothing the second time, or on a <see langword="default"/> scope.
    /// </summary>
    public void Dispose() => _restriction?.Close();
}
