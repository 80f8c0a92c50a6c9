using GfpScopes.Analyzers.Throws;

namespace GfpScopes.Analyzers.Flow;

/// <summary>One step of a path graph. A path that reaches a missing successor ends without leaving the method.</summary>
internal sealed class Node(NodeKind kind)
{
    public NodeKind Kind { get; set; } = kind;

    public Node? Next { get; set; }

    public Node? Other { get; set; }

    public Term? Term { get; init; }

    public IntSet? Set { get; init; }

    public IntSet? OtherSet { get; init; }

    /// <summary>Whether a test polls its term, so that what the path knew of it before does not count.</summary>
    public bool Polls { get; set; }

    public IReadOnlyList<Operand> Operands { get; init; } = [];

    /// <summary>For an assignment the symbol written, for a call the operation, for an event or exit its meaning.</summary>
    public object? Payload { get; init; }

    /// <summary>For a call with no operation to rate, how likely it is to throw.</summary>
    public Risk Risk { get; init; }

    public SyntaxNode? Syntax { get; init; }

    /// <summary>For the start of a basic block, its ordinal; else -1.</summary>
    public int Block { get; init; } = -1;

    /// <summary>Its place in reverse postorder, or -1 if no path reaches it.</summary>
    public int Order { get; set; } = -1;

    /// <summary>The first node that leads here. Most have no other.</summary>
    public Node? Previous { get; set; }

    /// <summary>The other nodes that lead here.</summary>
    public List<Node>? Joined { get; set; }

    /// <summary>The terms that may still be read. Only set where paths are compared.</summary>
    public HashSet<Term>? Live { get; set; }
}

internal enum NodeKind
{
    Skip,

    /// <summary>Sets <see cref="Node.Term"/>, and forgets what depends on the symbol written.</summary>
    Assign,

    /// <summary>Goes on if <see cref="Node.Term"/> is in <see cref="Node.Set"/>, and else to <see cref="Node.Other"/>.</summary>
    Test,

    /// <summary>Goes both ways.</summary>
    Fork,

    /// <summary>Goes on, and to <see cref="Node.Other"/> if the operation can throw.</summary>
    Call,

    /// <summary>Notes where the path throws.</summary>
    Throw,

    /// <summary>Notes where the path returns or rethrows.</summary>
    Return,

    Event,

    Exit,
}

internal enum ExitKind
{
    Return,

    /// <summary>A <c>throw</c> or a throw helper.</summary>
    Throw,

    /// <summary>An exception from a call.</summary>
    Exception,

    /// <summary>A bare <c>throw;</c>, which passes on either of the two.</summary>
    Rethrow,

    /// <summary>An iterator that is disposed at a <c>yield return</c>.</summary>
    Abandoned,
}

/// <summary>The events that the graph raises by itself.</summary>
internal enum FlowEvent
{
    /// <summary>A token goes to code that is not followed.</summary>
    Passed,

    /// <summary>A token is returned, or stored outside the body's own variables.</summary>
    Stored,

    /// <summary>An <c>await</c> or <c>yield return</c>.</summary>
    Suspended,

    /// <summary>A catch block starts, for an exception from a call.</summary>
    CaughtException,

    /// <summary>A catch block starts, for a <c>throw</c>.</summary>
    CaughtThrow,
}
