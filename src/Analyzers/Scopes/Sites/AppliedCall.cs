using GfpScopes.Analyzers.Effects;

namespace GfpScopes.Analyzers.Scopes;

/// <summary>A callee's outcomes, in terms of the caller's own sites and resources.</summary>
/// <param name="Call">The call.</param>
/// <param name="Completion">Where it takes effect: the call, or the await around it.</param>
/// <param name="Cases">The outcomes that the arguments leave possible.</param>
internal sealed record AppliedCall(SummarisedCall Call, IOperation Completion, List<AppliedOutcome> Cases);

/// <param name="Outcome">The callee's outcome.</param>
/// <param name="Events">A <see cref="Site"/> or an <see cref="Answered"/> for each of its changes.</param>
internal sealed record AppliedOutcome(Outcome Outcome, List<PairEvent> Events);
