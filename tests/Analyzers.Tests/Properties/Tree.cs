namespace GfpScopes.Analyzers.Tests.Properties;

// The small language that methods are generated in. Statements are told apart by reference, so each has its own line.

internal enum PairKind { NoFs, NoIo, Monitor, Semaphore }

/// <summary>One save with the local that keeps its flags, or one lock with the field that holds it.</summary>
internal sealed record Pair(int Id, PairKind Kind)
{
    public bool IsLock => Kind is PairKind.Monitor or PairKind.Semaphore;
}

/// <summary>What can be thrown. <see cref="Disk"/> derives from <see cref="Io"/>.</summary>
internal enum Error { Disk, Io, Timeout, Other }

internal abstract record Condition;

internal sealed record Parameter(int Index) : Condition
{
    public const int Count = 3;
}

internal sealed record Flag(int Index) : Condition;

/// <summary>Comes out either way each time: arithmetic on a field, or a call that may throw.</summary>
internal sealed record Unknown(bool MayThrow) : Condition;

internal sealed record Not(Condition Operand) : Condition;

internal sealed record Binary(Condition Left, bool IsAnd, Condition Right) : Condition;

internal abstract record Statement
{
    public virtual IEnumerable<Block> Blocks => [];
}

/// <summary>With <paramref name="Succeeded"/>, a try-lock that stores its result in that flag.</summary>
internal sealed record Open(Pair Pair, Flag? Succeeded = null) : Statement;

internal sealed record Close(Pair Pair, bool WrongKind = false, bool Constant = false) : Statement;

internal sealed record Work(bool MayThrow) : Statement;

internal sealed record SetFlag(Flag Flag, bool Value) : Statement;

internal sealed record Label(int Id) : Statement;

internal abstract record Jump : Statement;

internal sealed record Break : Jump;

internal sealed record Continue : Jump;

internal sealed record Return : Jump;

internal sealed record Goto(int Label) : Jump;

internal sealed record Throw(Error Error) : Jump;

internal sealed record Rethrow : Jump;

internal sealed record If(Condition Condition, Block Then, Block? Else = null) : Statement
{
    public override IEnumerable<Block> Blocks => Else is null ? [Then] : [Then, Else];
}

internal sealed record Loop(Condition Condition, Block Body, bool TestsFirst) : Statement
{
    public override IEnumerable<Block> Blocks => [Body];
}

/// <summary>A switch on the method's <c>mode</c> parameter, whose last section is the default.</summary>
internal sealed record Switch(Block[] Sections) : Statement
{
    public const int Modes = 3;

    public override IEnumerable<Block> Blocks => Sections;
}

/// <summary>Without a <paramref name="Type"/> it catches everything.</summary>
internal sealed record Catch(Error? Type, Condition? Filter, Block Body);

internal sealed record Try(Block Body, Catch[] Catches, Block? Finally = null) : Statement
{
    public override IEnumerable<Block> Blocks => Catches.Select(handler => handler.Body).Prepend(Body).Concat(Finally is null ? [] : [Finally]);
}

internal sealed class Block(IEnumerable<Statement> statements, IEnumerable<Jump>? legalJumps = null)
{
    public List<Statement> Statements { get; } = [.. statements];

    /// <summary>Jumps that would compile here, for a mutation to insert.</summary>
    public Jump[] LegalJumps { get; } = [.. legalJumps ?? []];

    public IEnumerable<Block> SelfAndNested => Statements.SelectMany(statement => statement.Blocks).SelectMany(block => block.SelfAndNested).Prepend(this);

    /// <summary>Every statement at any depth, in source order.</summary>
    public IEnumerable<Statement> Descendants =>
        Statements.SelectMany(statement => statement.Blocks.SelectMany(block => block.Descendants).Prepend(statement));
}
