using System.Runtime.CompilerServices;
using GfpScopes.Analyzers.Rules;
using Mono.Cecil;

namespace GfpScopes.Analyzers.Tests.Robustness;

/// <summary>Reads the analyzer's compiled code, so that no recursion can be added without a check of the stack.</summary>
public sealed class RecursionTests
{
    [Fact]
    public void Every_cycle_of_calls_in_the_analyzer_checks_the_stack() => Assert.Empty(UncheckedCycles(typeof(ScopeAnalyzer)));

    [Fact]
    public void The_search_finds_a_cycle_through_a_lambda_and_an_iterator() =>
        Assert.Contains(UncheckedCycles(typeof(RecursionTests)), method => method.Contains(nameof(Endless)));

    private static IEnumerable<int> Endless(int[] numbers)
    {
        foreach (int each in numbers.SelectMany(number => Endless([number])))
            yield return each;
    }

    private static string[] UncheckedCycles(Type inAssembly)
    {
        using var module = ModuleDefinition.ReadModule(inAssembly.Assembly.Location);
        MethodDefinition[] methods = [.. module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody)];
        var callees = methods
            .Where(method => !CallsOf(method).Any(callee => callee.Name == nameof(RuntimeHelpers.EnsureSufficientExecutionStack)))
            .ToDictionary(method => method, method => CallsOf(method).SelectMany(callee => TargetsOf(callee, methods)).ToHashSet());

        // What calls nothing that is left, or is called by nothing that is left, is on no cycle.
        for (int before = -1; before != callees.Count;)
        {
            before = callees.Count;
            HashSet<MethodDefinition> called = [.. callees.Values.SelectMany(each => each)];
            callees = callees.Where(each => called.Contains(each.Key) && each.Value.Any(callees.ContainsKey)).ToDictionary();
        }

        return [.. callees.Keys.Select(method => $"{method.DeclaringType.Name}.{method.Name}")];
    }

    private static IEnumerable<MethodReference> CallsOf(MethodDefinition method) =>
        method.Body.Instructions.Select(instruction => instruction.Operand).OfType<MethodReference>();

    private static IEnumerable<MethodDefinition> TargetsOf(MethodReference callee, MethodDefinition[] methods)
    {
        if (callee.DeclaringType.GetElementType() is not TypeDefinition type || callee.Resolve() is not { } target)
            return [];
        if (target.IsConstructor)
            return type.Methods.Where(method => method == target || method.Name == "MoveNext");

        // Records compare and print their parts through these, and no record here holds one of its own kind.
        bool isOverridable = target.IsVirtual && !target.IsFinal && target.Name is not ("Equals" or "GetHashCode" or "PrintMembers" or "ToString");
        return isOverridable ? methods.Where(method => method.IsVirtual && method.Name == target.Name) : [target];
    }
}
