namespace GfpScopes.Analyzers.Scopes;

// The events that pairs add to a path graph. A Site is an event too: its open or its close.

/// <summary>A query gave this answer.</summary>
internal sealed record Answered(Resource Resource, bool IsOpen);

/// <summary>The event's operand is disposed, by this call.</summary>
internal sealed record Disposed(IOperation Call);

/// <summary>Code that is not followed runs, or is handed on, and may open or close something.</summary>
internal sealed record Called(IOperation Call);

/// <summary>A call whose surroundings the mask and reclaim rules want to know. The operands are its masks.</summary>
internal sealed record Probed(IOperation Call);
