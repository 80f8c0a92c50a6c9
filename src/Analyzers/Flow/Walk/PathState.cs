namespace GfpScopes.Analyzers.Flow;

/// <summary>One path's knowledge. Paths merge only where <paramref name="Own"/>, the observer's part, is equal.</summary>
internal record struct PathState<T>(T Own, Facts Facts)
{
    /// <summary>For messages only: a merged path keeps one of its parts' witnesses.</summary>
    public SyntaxNode? ReturnedAt { get; set; }

    public SyntaxNode? ThrownAt { get; private set; }

    /// <summary>The throw before that one, whose handler or finally block may be where the later one stands.</summary>
    public SyntaxNode? ThrownEarlierAt { get; private set; }

    public readonly PathState<T> Throwing(SyntaxNode? place) => place == ThrownAt ? this : this with { ThrownAt = place, ThrownEarlierAt = ThrownAt };
}

/// <summary>Gives the events of a path graph their meaning.</summary>
internal interface IPathObserver<T>
{
    /// <summary>Returns false if the path cannot go on.</summary>
    bool OnEvent(Node node, ref PathState<T> state);

    void OnExit(ExitKind kind, PathState<T> state);
}
