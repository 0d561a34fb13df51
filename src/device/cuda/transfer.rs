//! Numbers in the GPU's memory, and the copies to and from it.

use std::any::Any;
use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use luminal::op::{InputTensor, Operator};
use luminal::prelude::{Data, ShapeTracker, Tensor};

use super::Gpu;

/// Never changed, so a clone shares the memory. luminal_cuda's operators see it as their own data.
#[derive(Clone, Debug)]
pub struct Buffer(Rc<Tensor>);

impl From<Tensor> for Buffer {
    fn from(mut tensor: Tensor) -> Self {
        // An input can be an output too.
        let shared = tensor.data.as_any_mut().downcast_mut::<Buffer>().cloned();
        shared.unwrap_or_else(|| Buffer(Rc::new(tensor)))
    }
}

impl Data for Buffer {
    fn as_any(&self) -> &dyn Any {
        self.0.data.as_any()
    }

    fn as_any_mut(&mut self) -> &mut dyn Any {
        self
    }
}

/// luminal_cuda's two copying operators. It exports neither them nor another way into its data, so
/// they are taken out of a small graph.
pub struct Link {
    to_device: RefCell<Box<dyn Operator>>,
    to_host: RefCell<Box<dyn Operator>>,
}

impl Link {
    pub fn new(gpu: Gpu) -> Self {
        let mut graph = gpu.smallest_graph();
        let mut take = |name: &str| {
            let nodes = &mut graph.graph;
            let node = nodes.node_indices().find(|&node| format!("{:?}", nodes[node]) == name);
            RefCell::new(node.and_then(|node| nodes.remove_node(node)).expect("the graph copies"))
        };
        Link { to_device: take("CudaCopyToDevice"), to_host: take("CudaCopyFromDevice") }
    }

    pub fn upload(&self, values: impl IntoIterator<Item = f64>) -> Buffer {
        let mut values: Vec<f32> = values.into_iter().map(|value| value as f32).collect();
        // The driver cannot allocate nothing.
        values.resize(values.len().max(1), 0.0);
        copy(&self.to_device, &Tensor::new(values)).into()
    }

    pub fn zeros(&self, count: usize) -> Buffer {
        self.upload(std::iter::repeat_n(0.0, count))
    }

    /// Uploads some of the `count` columns of a host's matrix, transposed so that each point is a row.
    pub fn upload_points(&self, matrix: &[f64], count: usize, points: Range<usize>) -> Buffer {
        self.upload(points.flat_map(|point| matrix.iter().skip(point).step_by(count).copied()))
    }

    /// Waits for the GPU to finish.
    pub fn download(&self, buffer: &Buffer) -> Vec<f64> {
        let tensor = copy(&self.to_host, &buffer.0);
        let values: &Vec<f32> = tensor.data.as_any().downcast_ref().expect("this is the host");
        values.iter().copied().map(f64::from).collect()
    }
}

fn copy(operator: &RefCell<Box<dyn Operator>>, tensor: &Tensor) -> Tensor {
    let operand = (InputTensor::Borrowed(tensor), ShapeTracker::new(&[]));
    operator.borrow_mut().process(vec![operand]).remove(0)
}
