using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Pairs;
using GfpScopes.Analyzers.Scopes;
using GfpScopes.Analyzers.Symbols;

namespace GfpScopes.Analyzers.Deadlocks;

/// <summary>
/// Tells whether a callee decides to wait by something that shows it how it was called: a test of the lock,
/// a field that one of its callers has just written, or a constant that it is passed.
/// </summary>
internal sealed class Excuses(Request request)
{
    /// <summary>How far a read or a write is followed into properties and methods.</summary>
    private const int MostCalls = 2;

    public bool Apply(Nesting nesting)
    {
        HashSet<ISymbol> telling = new(SymbolEqualityComparer.Default);
        ISymbol? outer = request.Objects.ClassOf(nesting.Outer.Frame, nesting.Outer.Lock.Path);
        ISymbol?[] locks = [outer, .. Objects.InRoot(nesting.Frame, nesting.Inner.Path).Members];
        (Frame Frame, Step Step)[] trail = [.. nesting.Trail.Reverse()];
        for (int index = 1; index < trail.Length; index++)
        {
            (Frame frame, Step step) = trail[index];
            IEnumerable<IOperation> conditions = Preconditions.Of(step.Operation);
            IOperation[] read = [.. conditions.SelectMany(condition => Reads(condition, frame.Body.Member, MostCalls))];
            if (read.Length == 0)
                continue;
            if (read.Any(each => IsTestOf(locks, each) || IsConstantArgument(each, frame)))
                return true;
            foreach ((Frame caller, Step call) in trail.Take(index))
                telling.UnionWith(Writes(caller.Body, call.Syntax.SpanStart, MostCalls));
            if (read.OfType<IMemberReferenceOperation>().Any(each => telling.Contains(each.Member.OriginalDefinition)))
                return true;
        }

        return false;
    }

    /// <summary>The walk of a body follows its own numbers and switches, but neither texts nor what a lambda has captured.</summary>
    private static bool IsConstantArgument(IOperation read, Frame frame) =>
        read is IParameterReferenceOperation { Parameter: var parameter }
        && frame.SourceOf(read).Value.Unwrap().ConstantValue is { HasValue: true, Value: var constant }
        && (constant is string || !frame.Body.Declares(parameter));

    /// <summary>A try that is followed by a wait is no test: it only spares the wait when the lock is free.</summary>
    private bool IsTestOf(ISymbol?[] locks, IOperation read)
    {
        IReadOnlyList<Half> halves = request.Analysis.Table.HalvesOf(read);
        if (halves.Count > 0)
            return halves.Any(half => half.Role is Role.Held or Role.Free && half.Pair.Has(PairOptions.Lock));
        return read is IPropertyReferenceOperation { Instance: { } asked } property
            && !request.Analysis.Sources.Owns(property.Property)
            && asked.Type?.SpecialType != SpecialType.System_Object
            && request.Analysis.Table.PairsOf(asked.Type!).Any(pair => pair.Has(PairOptions.Lock))
            && locks.Any(asked.Variable().Is);
    }

    /// <summary>The parts of a condition, with what its locals are given and what its callees in source read.</summary>
    private IEnumerable<IOperation> Reads(IOperation condition, Member member, int calls)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (IOperation part in condition.DescendantsAndSelf())
        {
            yield return part;
            if (calls == 0)
                continue;
            IEnumerable<IOperation> behind = part is ILocalReferenceOperation local
                ? ValuesOf(local.Local, member).SelectMany(value => Reads(value, member, calls - 1))
                : CalleesOf(part).SelectMany(callee => Reads(callee.Operation, callee.Member, calls - 1));
            foreach (IOperation each in behind)
                yield return each;
        }
    }

    private static IEnumerable<IOperation> ValuesOf(ILocalSymbol local, Member member) => member.UsesOf(local)
        .Select(use => use switch
        {
            IVariableDeclaratorOperation declarator => declarator.GetVariableInitializer()?.Value,
            _ when use.IsWritten() => ((IAssignmentOperation)use.Parent!).Value,
            _ => use.IsChanged() ? use.Ancestors().OfType<IInvocationOperation>().FirstOrDefault() : null,
        })
        .OfType<IOperation>();

    /// <summary>The fields and properties that a body writes above a position, itself or through its own type and its locks.</summary>
    private IEnumerable<ISymbol> Writes(Body body, int before, int calls)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (IOperation operation in body.Operations.Where(each => each.Syntax.Span.End <= before))
        {
            if (operation is IMemberReferenceOperation && operation.IsChanged() && Written(operation) is { } member)
                yield return member;
            IEnumerable<Body> callees = calls > 0 && MayWriteForCaller(operation) ? CalleesOf(operation) : [];
            foreach (ISymbol each in callees.SelectMany(inner => Writes(inner, int.MaxValue, calls - 1)))
                yield return each;
        }
    }

    /// <summary>A setter, a method of the body's own object, or the helper that takes a lock and may note its owner.</summary>
    private bool MayWriteForCaller(IOperation call) => call.Callee() is { } callee
        && (callee.MethodKind == MethodKind.PropertySet
            || (call is IInvocationOperation && call.Instance() is null or IInstanceReferenceOperation)
            || !request.Summaries.Of(callee).IsNeutral);

    /// <summary>A write to the <c>Value</c> of an <c>AsyncLocal</c>, or to an element, is one to the field that has it.</summary>
    private ISymbol? Written(IOperation target)
    {
        ISymbol member = ((IMemberReferenceOperation)target).Member;
        return request.Analysis.Sources.Owns(member) ? member.OriginalDefinition : target.Instance().Variable();
    }

    private IEnumerable<Body> CalleesOf(IOperation call) =>
        call.Callee() is not null && request.Analysis.Dispatch.TargetsOf(call).Take(2).ToArray() is [var only]
        && request.Sketches.Of(only, request.Cancel) is not null
        && request.Analysis.BodyOf(only, request.Cancel) is { } body
            ? [body]
            : [];
}
