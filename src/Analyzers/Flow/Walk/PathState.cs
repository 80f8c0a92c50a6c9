using GfpScopes.Analyzers.Throws;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace GfpScopes.Analyzers.Flow;

/// <summary>One path's knowledge. Paths merge only where <paramref name="Own"/>, the observer's part, is equal.</summary>
internal record struct PathState<T>(T Own, Knowledge Knowledge)
{
    /// <summary>For messages only: a merged path keeps one of its parts' witnesses.</summary>
    public SyntaxNode? ReturnedAt { get; set; }

    public SyntaxNode? ThrownAt { get; private set; }

    /// <summary>The throw before that one, whose handler or finally block may be where the later one stands.</summary>
    public SyntaxNode? ThrownEarlierAt { get; private set; }

    public readonly PathState<T> Throwing(SyntaxNode? place) =>
        place == ThrownAt
            ? this
            : this with { ThrownAt = place, ThrownEarlierAt = IsInHandlerOf(ThrownEarlierAt, ThrownAt) ? ThrownEarlierAt : ThrownAt };

    /// <summary>A handler may fail several times over; the throw that led into it stays the cause.</summary>
    private static bool IsInHandlerOf(SyntaxNode? cause, SyntaxNode? later) =>
        cause is not null
            && later?.Ancestors()
                .Any(outer => outer is CatchClauseSyntax { Parent: TryStatementSyntax attempt } && attempt.Block.Contains(cause)) == true;
}

/// <summary>Gives the events of a path graph their meaning.</summary>
internal interface IPathObserver<T>
{
    /// <summary>Returns false if the path cannot go on.</summary>
    bool OnEvent(Node node, ref PathState<T> state);

    /// <summary>The observer's part of a path once something with this risk has thrown.</summary>
    T OnThrow(T own, Risk risk);

    void OnExit(Node exit, PathState<T> state);
}
