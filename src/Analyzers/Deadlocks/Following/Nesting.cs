using GfpScopes.Analyzers.Calls;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>A lock that is held, with the frame that has taken it.</summary>
internal sealed record Hold(Frame Frame, Acquisition Lock);

/// <summary>A chain of calls on which one lock is waited for while another, or the same one, is held.</summary>
/// <param name="Outer">The lock that is held.</param>
/// <param name="Frame">The body that waits.</param>
/// <param name="Step">The wait.</param>
internal sealed record Nesting(Hold Outer, Frame Frame, Step Step)
{
    public Acquisition Inner => Step.BlocksOn!;

    /// <summary>Each frame with its step, from the wait back to the root.</summary>
    public IEnumerable<(Frame Frame, Step Step)> Trail => Frame.Trail(Step);

    /// <summary>All that the chain holds when it waits.</summary>
    public IEnumerable<Hold> Held => Trail.SelectMany(each => each.Step.Held, (each, held) => new Hold(each.Frame, held));

    /// <summary>The call or the acquisition in the root.</summary>
    public SyntaxNode Start => Trail.Last().Step.Syntax;

    public bool MayBeOnOtherThread => Frame.MayBeOnOtherThread || (Frame != Outer.Frame && Step.Syntax.Span.End > Frame.Steps.FirstAwait);

    /// <summary>The calls from the root to the body that waits. Null if the root waits itself.</summary>
    public Chain? Calls => Frame.Stack.Where(frame => frame.Call is not null)
        .Aggregate((Chain?)null, (rest, frame) => new(frame.Body.Owner.DisplayName(), frame.Call!.Syntax.GetLocation(), rest));
}
