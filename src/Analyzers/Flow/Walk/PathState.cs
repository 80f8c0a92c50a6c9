namespace GfpScopes.Analyzers.Flow;

/// <summary>One path's knowledge. Paths merge only where <paramref name="Own"/>, the observer's part, is equal.</summary>
internal record struct PathState<T>(T Own, Facts Facts)
{
    /// <summary>For messages only: a merged path keeps one of its parts' witnesses.</summary>
    public SyntaxNode? ReturnedAt { get; set; }

    public SyntaxNode? ThrownAt { get; set; }
}

/// <summary>Gives the events of a path graph their meaning.</summary>
internal interface IPathObserver<T>
{
    /// <summary>Returns false if the path cannot go on.</summary>
    bool OnEvent(Node node, ref PathState<T> state);

    void OnExit(ExitKind kind, PathState<T> state);
}
