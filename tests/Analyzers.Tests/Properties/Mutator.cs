namespace GfpScopes.Analyzers.Tests.Properties;

internal enum Mutation { Drop, Double, Move, Cross, WrongKind, Constant, EarlyExit, ThrowingCall }

/// <summary>Makes the slips that people make. Whether one did any harm is for <see cref="PathWalk"/> to say.</summary>
internal static class Mutator
{
    /// <returns>Whether the method had a place for the mutation.</returns>
    public static bool TryApply(Mutation mutation, Block method, Random random)
    {
        Block[] blocks = [.. method.SelfAndNested];
        (Block Block, int Index, Close Close)[] closes =
        [
            .. blocks.SelectMany(block => block.Statements.Index().Where(at => at.Item is Close).Select(at => (block, at.Index, (Close)at.Item))),
        ];
        (Block home, int index, Close close) = Pick(closes);
        switch (mutation)
        {
            case Mutation.Drop:
                home.Statements.RemoveAt(index);
                return true;
            case Mutation.Double:
                Insert(random.Next(2) == 0 ? home : Pick(blocks), close with { });
                return true;
            case Mutation.Move:
                home.Statements.RemoveAt(index);
                Insert(Pick(blocks), close);
                return true;
            case Mutation.Cross when closes.Where(other => other.Close.Pair != close.Pair).ToArray() is [_, ..] others:
                (Block otherHome, int otherIndex, Close other) = Pick(others);
                (home.Statements[index], otherHome.Statements[otherIndex]) = (other, close);
                return true;
            case Mutation.WrongKind or Mutation.Constant when !close.Pair.IsLock:
                home.Statements[index] = close with { WrongKind = mutation == Mutation.WrongKind, Constant = mutation == Mutation.Constant };
                return true;
            case Mutation.EarlyExit when Pick(blocks) is { LegalJumps: [_, ..] jumps } block:
                Insert(block, new If(new Parameter(random.Next(Parameter.Count)), new Block([Pick(jumps) with { }])));
                return true;
            case Mutation.ThrowingCall:
                Insert(Pick(blocks), new Work(MayThrow: true));
                return true;
            default:
                return false;
        }

        T Pick<T>(T[] choices) => choices[random.Next(choices.Length)];

        void Insert(Block block, Statement statement) => block.Statements.Insert(random.Next(block.Statements.Count + 1), statement);
    }
}
