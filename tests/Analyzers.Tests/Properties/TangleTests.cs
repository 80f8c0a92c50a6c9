using static GfpScopes.Analyzers.Tests.Robustness.Sources;

namespace GfpScopes.Analyzers.Tests.Properties;

/// <summary>Generated programs whose types and calls go round in circles. A search of the call graph says which pairs can leak.</summary>
public sealed class TangleTests
{
    private const int Types = 6;

    public static IEnumerable<object[]> Seeds => Enumerable.Range(0, 25).Select(seed => new object[] { seed });

    [Theory]
    [MemberData(nameof(Seeds))]
    public Task A_pair_is_faulty_exactly_if_its_call_reaches_a_throw(int seed)
    {
        var random = new Random(seed);
        int[][] calls = [.. Enumerable.Range(0, Types).Select(_ => Callees(random))];
        int thrower = random.Next(Types);
        string types = Repeat(Types, index => Type(index, calls[index], index == thrower, random));
        string users = Repeat(Types, index => Users(index, Reaches(calls, index, thrower) ? "// expect: GFP102" : ""));
        return Verdicts.CheckAsync($$"""
            using System.Threading;
            using GfpScopes;
            using GfpScopes.Buffers;
            {{types}}
            class User(ReclaimingPool pool)
            {
                readonly SemaphoreSlim _gate = new(1, 1);
                {{users}}
            }
            """).WaitAsync(HangLimit);
    }

    private static int[] Callees(Random random) => [.. Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(Types))];

    private static bool Reaches(int[][] calls, int from, int to)
    {
        HashSet<int> reached = [from];
        for (int round = 0; round < Types; round++)
            reached.UnionWith([.. reached.SelectMany(each => calls[each])]);
        return reached.Contains(to);
    }

    /// <summary>Its nested types derive from it, from each other and from those of other types, and each call is made 60 times.</summary>
    private static string Type(int index, int[] callees, bool throws, Random random)
    {
        string Other() => $"T{random.Next(Types)}";
        string work = string.Concat(callees.Select(callee => Repeat(60, $"sum += T{callee}.Work(n - 1); ")));
        return $$"""
            public class T{{index}}
            {
                public class Left : T{{index}} { public class Deep : {{Other()}}.Right { } }
                public class Right : {{Other()}} { }
                public class Both<T> : Left where T : Both<T> { public class Again : Both<Again> { } }
                public static readonly Gfp Mask = {{Other()}}.Mask {{Repeat(20, _ => $"| {Other()}.Mask ")}};
                public static uint Work(uint n)
                {
                    uint sum = Ping(n);
                    {{(throws ? "if (n == 7) throw new System.Exception();" : "")}}
                    if (n > 0) { {{work}} }
                    return sum;
                    uint Ping(uint k) => k == 0 ? 0 : Pong(k) {{Repeat(20, "+ Pong(k - 1) ")}};
                    uint Pong(uint k) => Ping(k - 1) {{Repeat(20, "+ Ping(k / 2) ")}};
                }
            }

            """;
    }

    private static string Users(int index, string mark) => $$"""
        T{{index}} Lock{{index}}()
        {
            _gate.Wait(); {{mark}}
            T{{index}} made = T{{index}}.Work(3) > 0 ? new T{{index}}.Left.Deep() as object as T{{index}} : new T{{index}}.Left();
            _gate.Release();
            return made;
        }
        void Scope{{index}}()
        {
            uint saved = Memalloc.NoFsSave(); {{mark}}
            T{{index}}.Work(3);
            Memalloc.NoFsRestore(saved);
            pool.Rent(1, T{{index}}.Mask);
        }

        """;
}
