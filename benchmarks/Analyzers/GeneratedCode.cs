using System.Text;

namespace GfpScopes.Benchmarks.Analyzers;

/// <summary>A seeded stand-in for a service's source. One method in ten uses a pair, which is more than most real code does.</summary>
internal static class GeneratedCode
{
    private const int FileLines = 400;

    // '#' becomes the method's number.
    private static readonly string[] Plain =
    [
        """
        public int Sum#(IReadOnlyList<int> sizes)
        {
            int sum = 0;
            for (int i = 0; i < sizes.Count; i++)
            {
                if (sizes[i] > #)
                    sum += Math.Min(sizes[i], _total);
            }
            return sum;
        }
        """,
        """
        public string Describe#(int least)
        {
            var text = new StringBuilder();
            foreach (var entry in _sizes.Where(entry => entry.Value > least).OrderBy(entry => entry.Key))
                text.Append($"{entry.Key}: {entry.Value + #}").AppendLine();
            return text.Length == 0 ? "none" : text.ToString();
        }
        """,
        """
        public async Task<int> Read#(Stream stream, CancellationToken cancellation)
        {
            byte[] buffer = new byte[# + 16];
            try
            {
                return await stream.ReadAsync(buffer, cancellation);
            }
            catch (IOException error) when (error.HResult != 0)
            {
                Store(error.Message, buffer.Length);
                return 0;
            }
        }
        """,
        """
        public bool Add#(string key, int size)
        {
            if (string.IsNullOrEmpty(key))
                throw new ArgumentException("empty", nameof(key));
            if (_sizes.TryGetValue(key, out int old) && old >= size)
                return false;
            _total++;
            Store(key.Trim(), size switch { < 0 => 0, > # => #, _ => size });
            return true;
        }
        """,
    ];

    private static readonly string[] Locking =
    [
        """
        public void Write#(string key)
        {
            _index.EnterWriteLock();
            try { Store(key, #); }
            finally { _index.ExitWriteLock(); }
        }
        """,
        """
        public async Task Flush#(Stream stream, CancellationToken cancellation)
        {
            await _gate.WaitAsync(cancellation);
            try { await stream.FlushAsync(cancellation); }
            finally { _gate.Release(); }
        }
        """,
        """
        public void Clear#()
        {
            lock (_sizes)
                _sizes.Clear();
        }
        """,
    ];

    private const string Scoped = """
        public void Grow#(GfpScopes.Buffers.ReclaimingPool pool)
        {
            // Reclaim would wait for _sizes.
            using (GfpScopes.Memalloc.NoFs())
            lock (_sizes)
                pool.Rent(# + 1, GfpScopes.Gfp.Kernel).Dispose();
        }
        """;

    private const string Faulty = """
        public int Peek(string key)
        {
            _index.EnterReadLock();
            if (!_sizes.TryGetValue(key, out int size))
                return 0;
            _index.ExitReadLock();
            return size;
        }
        """;

    public static IEnumerable<string> Service(int lines, bool runtime) =>
        Enumerable.Range(0, Math.Max(1, lines / FileLines)).Select(file => Class($"Store{file}", FileLines, runtime, new Random(file)));

    public static string LargeFile(int lines) => Class("LargeStore", lines, runtime: true, new Random(lines));

    /// <summary>Each class ends in one method that leaks a lock.</summary>
    private static string Class(string name, int lines, bool runtime, Random random)
    {
        string[] paired = runtime ? [.. Locking, Scoped] : Locking;
        var methods = new StringBuilder();
        for (int method = 0, written = 24; written < lines; method++)
        {
            string[] shapes = random.Next(10) == 0 ? paired : Plain;
            string shape = shapes[random.Next(shapes.Length)];
            methods.Append(shape.Replace("#", $"{method}")).Append("\n\n");
            written += shape.Count('\n') + 2;
        }
        return $$"""
            using System; using System.Collections.Generic; using System.IO; using System.Linq;
            using System.Text; using System.Threading; using System.Threading.Tasks;

            namespace Generated;

            public sealed class {{name}}
            {
            private readonly Dictionary<string, int> _sizes = new();
            private readonly ReaderWriterLockSlim _index = new();
            private readonly SemaphoreSlim _gate = new(1, 1);
            private int _total;

            private void Store(string key, int size) => _sizes[key] = size;

            {{methods}}{{Faulty}}
            }
            """;
    }
}
