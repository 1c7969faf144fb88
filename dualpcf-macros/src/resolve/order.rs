//! Strongly connected components, by Kosaraju's two searches.

/// The components of the graph in which node `i` points to `uses[i]`, each after those it uses.
pub(super) fn components(uses: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); uses.len()];
    for (user, used) in uses.iter().enumerate() {
        used.iter().for_each(|&node| users[node].push(user));
    }
    let mut seen = vec![false; uses.len()];
    let finished: Vec<_> =
        (0..uses.len()).flat_map(|node| search(&users, node, &mut seen)).collect();
    seen.fill(false);
    let found = finished.into_iter().rev().map(|node| search(uses, node, &mut seen));
    found.filter(|component| !component.is_empty()).collect()
}

/// The unseen nodes that `start` reaches, in the order a depth-first search leaves them.
fn search(edges: &[Vec<usize>], start: usize, seen: &mut [bool]) -> Vec<usize> {
    let (mut finished, mut path) = (Vec::new(), Vec::new());
    let mut next = Some(start);
    loop {
        if let Some(node) = next.filter(|&node| !seen[node]) {
            seen[node] = true;
            path.push((node, edges[node].iter()));
        }
        let Some((node, successors)) = path.last_mut() else { return finished };
        next = successors.next().copied();
        if next.is_none() {
            finished.push(*node);
            path.pop();
        }
    }
}
